import assert from "node:assert/strict";
import { test } from "node:test";
import { Rational } from "../src/index.js";

test("fractions are reduced, and malformed ones refused", () => {
  assert.equal(`${new Rational(6n, -4n)}`, "-3/2");
  assert.equal(`${Rational.parse("0/7")}`, "0");
  for (const text of ["", "1/0", "1/-2", "0.5", "0x10", " 1"]) assert.throws(() => Rational.parse(text), RangeError);
  assert.throws(() => Rational.fromNumber(NaN), RangeError);
  assert.throws(() => new Rational(1 as never, 2 as never), TypeError);
});

test("doubles of every exponent survive the round trip", () => {
  for (let x = Number.MAX_VALUE; x !== 0; x /= -2.1) assert.equal(Rational.fromNumber(x).toNumber(), x);
});

test("toNumber agrees with the parser of decimals", () => {
  for (const digits of [1n, -7n, 123456789012345678901234567n]) {
    for (let e = -360; e <= 310; e++) {
      const power = 10n ** BigInt(Math.abs(e));
      const x = e < 0 ? new Rational(digits, power) : new Rational(digits * power);
      assert.equal(x.toNumber(), Number(`${digits}e${e}`));
    }
  }
});

test("toNumber rounds ties to even", () => {
  assert.equal(new Rational(2n ** 53n + 1n).toNumber(), 2 ** 53);
  assert.equal(new Rational(2n ** 53n + 3n).toNumber(), 2 ** 53 + 4);
  assert.equal(new Rational(1n, 2n ** 1075n).toNumber(), 0);
  assert.equal(new Rational(3n, 2n ** 1075n).toNumber(), 2 * Number.MIN_VALUE);
});
