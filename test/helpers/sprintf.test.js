import fc from "fast-check";
import { expect, test } from "vitest";
import { sprintf } from "../../src/helpers/sprintf.ts";
import { seeded } from "../support/fuzz.js";
import { project } from "../support/project.js";
import { thrownBy } from "../support/typeset.js";

/** A double in C's hexadecimal form, which printf(1) reads into its long double without rounding. */
function exactly(value) {
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
  const [exponent, fraction] = [Number((bits >> 52n) & 0x7ffn), bits & (2n ** 52n - 1n)];
  const digits = fraction.toString(16).padStart(13, "0");
  return `${bits >> 63n ? "-" : ""}0x${exponent ? 1 : 0}.${digits}p${Math.max(exponent, 1) - 1023}`;
}

const tie = fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.nat(6)).map(([top, power]) => top / 2 ** power);
const nearTen = fc
  .tuple(fc.constantFrom(1, 9.5, 9.9995, 9.999999), fc.integer({ min: -7, max: 24 }))
  .map(([a, b]) => Number(`${a}e${b}`));
const kinds = [
  ["fFeEgG", "-+ #0", fc.oneof(tie, nearTen, fc.double({ noNaN: true, noDefaultInfinity: true })), exactly],
  [
    "di",
    "-+ 0",
    fc.oneof(fc.integer({ min: -9, max: 9 }), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
    String,
  ],
  ["oxX", "-#0", fc.oneof(fc.nat(2), fc.maxSafeNat()), String],
  ["u", "-0", fc.nat(), String],
  ["s", "-", fc.stringMatching(/^[a-z% ]{0,9}$/), String],
];
const size = fc.oneof(fc.constant(""), fc.constant("*"), fc.integer({ min: 1, max: 20 }));
const star = fc.integer({ min: -12, max: 25 });
const calls = kinds.map(([letters, flags, values, toWord]) =>
  fc
    .tuple(
      fc.subarray([...flags]),
      size,
      fc.option(fc.oneof(size, fc.nat(3))),
      fc.constantFrom(...letters),
      star,
      star,
      values,
    )
    .map(([chosen, width, precision, letter, wide, precise, value]) => {
      const stars = [...(width === "*" ? [wide] : []), ...(precision === "*" ? [precise] : [])];
      const format = `%${chosen.join("")}${width}${precision === null ? "" : `.${precision}`}${letter}`;
      return { format, values: [...stars, value], words: [...stars.map(String), toWord(value)] };
    }),
);

test("agrees with the C library's printf", { tags: "system" }, () => {
  const folder = project();
  const batch = fc.array(fc.oneof(calls[0], calls[0], ...calls), { minLength: 500, maxLength: 500 });
  for (const all of fc.sample(batch, seeded(10))) {
    // glibc drops the zeros that %#g must keep when rounding carries into a power of ten: 999.9 under %#.3g.
    const cases = all.filter(
      ({ format, values }) => !(/#.*g/i.test(format) && /^ *[-+]?0*1\.0*e/i.test(sprintf(format, ...values))),
    );
    const argv = ["printf", cases.map(({ format }) => `${format}|\n`).join(""), ...cases.flatMap(({ words }) => words)];
    const theirs = folder.bare(argv, { env: { LC_ALL: "C" } }).stdout.split("|\n");
    expect(cases.map(({ format, values }) => [format, values, sprintf(format, ...values)])).toEqual(
      cases.map(({ format, values }, index) => [format, values, theirs[index]]),
    );
  }
});

test.each([
  ["%.0f %.0f %.2f %.2f", [0.5, 1.5, 0.125, 1.005], "0 2 0.12 1.00"],
  ["%d%%", [5], "5%"],
  ["%#.3g", [999.9], "1.00e+03"],
  ["%ld %5.1lf", ["12345678901234567890", "2.25"], "12345678901234567890   2.2"],
  ["%05f|%+E", [Infinity, -Infinity], "  inf|-INF"],
  ["%c%c %3.1s|%s|%s", [65, "bc", "😀é", null, new Date("2024-03-01")], "Ab   😀||2024-03-01"],
])("%s of %o", (format, values, expected) => {
  expect(sprintf(format, ...values)).toBe(expected);
});

test.each([
  [["%d %d", 1], "too few values"],
  [["%d", 1, 2], "too many values"],
  [["100%"], 'does not know the conversion "%"'],
  [["%y", 1], 'does not know the conversion "%y"'],
  [["%d", 1.5], "%d in sprintf() needs a whole number, not 1.5"],
  [["%x", -1], "needs 0 or more, not -1"],
  [["%f", NaN], "needs a number, not NaN"],
  [["%f", ""], 'needs a number, not ""'],
  [["%s", undefined], "is undefined"],
  [["%c", -1], "needs a character or its code"],
  [[1.5], "needs a format, not 1.5"],
])("refuses %o", (call, message) => {
  expect(thrownBy(() => sprintf(...call))).toMatchObject({
    message: expect.stringContaining(message),
    hint: expect.any(String),
  });
});
