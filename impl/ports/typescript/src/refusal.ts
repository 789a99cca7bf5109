const REASONS = {
  "reversed-domain": "lower is greater than upper",
  "tell-before-start": "no start has been accepted",
  "reversed-answer": "low is greater than high",
  "budget-not-positive": "the budget is 0 or less",
  "disjoint-answer": "the answer shares no value with what is known at the query",
  "bad-number": "not a finite number of this profile",
  "bad-request": 'expected a JSON object whose "op" is "start" or "tell"',
};

export type Rule = keyof typeof REASONS;

/** A request that was refused. It has changed nothing. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly rule: Rule,
    detail?: string,
  ) {
    super(`${rule}: ${REASONS[rule]}${detail === undefined ? "" : ` (${detail})`}`);
  }
}
