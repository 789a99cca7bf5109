export { Rational } from "./rational.js";
export { binary64, exact, type Profile } from "./profile.js";
export { Refusal, type Rule } from "./refusal.js";
export { DyadicSearch } from "./search.js";
