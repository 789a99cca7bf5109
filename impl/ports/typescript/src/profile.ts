import { Rational } from "./rational.js";

/** The caller's kind of number. The search computes in rationals, and rounds each point once. */
export interface Profile<T> {
  /** The exact value of x, or undefined if x is not a finite T. */
  read(x: T): Rational | undefined;
  /** The T nearest to x. */
  round(x: Rational): T;
}

export const exact: Profile<Rational> = {
  read: (x) => (x instanceof Rational ? x : undefined),
  round: (x) => x,
};

export const binary64: Profile<number> = {
  read: (x) => (Number.isFinite(x) ? Rational.fromNumber(x) : undefined),
  round: (x) => x.toNumber(),
};
