// include and sh, which need files. The other ways to compose are in template/forms.test.js.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/fuzz.js";
import { ejstex, failureOf } from "../support/library.js";
import { project } from "../support/project.js";

const outputOf = (files) => ejstex.renderFile(project(files).path("main"));

describe("include", () => {
  test("takes variables, paths from its own file, and captured text", async () => {
    const files = {
      main: "<: const body = capture(() => { :>body <:= 1 :><: }) :><:= include('a/layout', { body }) :>",
      "a/layout": "[<:= include('inner', { n: 2 }) :> <:= body :>]",
      "a/inner": "<:= await n :>",
    };
    expect(await outputOf(files)).toBe("[2 body 1]");
  });

  test("shares names within a scope, and not between scopes", async () => {
    const call = (file, scope) =>
      `<:= include('${file}', { start: ${scope?.length ?? 0} }, { scope: ${JSON.stringify(scope)} }) :>`;
    const main = [
      call("set", "a"),
      call("set", "bb"),
      call("get", "a"),
      call("get", "a"),
      call("get", "bb"),
      call("get"),
    ];
    const files = {
      main: main.join(""),
      set: "<: let n = start * 10 :>",
      get: "<:= typeof n === 'number' ? ++n : 'none' :> ",
    };
    expect(await outputOf(files)).toBe("11 12 21 none ");
  });

  test("an error shows the chain", () => {
    const folder = project({ main: "\n<:= include('a') :>", a: "\n\n<:= include('b') :>", b: "<:= oops :>" });
    expect(folder.ejstex(["main"]).stderr).toMatch(
      /^\.\/b:1: ejstex: ReferenceError[\s\S]*\n {2}included from \.\/a:3\n {2}included from \.\/main:2\n/,
    );
  });
});

describe("sh", () => {
  const { sh } = ejstex;

  test("keeps any value one word, whatever quotes stand around it", () => {
    const word = fc.string({ unit: fc.constantFrom(..."a '\"$`\\;|&*?()<>#~!\n-é") });
    fc.assert(
      fc.property(word, (value) => {
        expect(sh`printf '[%s]' ${value} "${value}" '${value}'`).toBe(`[${value}]`.repeat(3));
      }),
      seeded(50),
    );
  });

  test("takes stdin and lists, and drops one line end", { tags: "system" }, () => {
    expect(sh({ stdin: "b\na\n" })`sort; echo`).toBe("a\nb\n");
    expect(sh`printf '<%s>' ${["a b", 1]}`).toBe("<a b><1>");
  });

  test("a failure has the line, the command and its stderr", async () => {
    const error = await failureOf("\n<:= sh`echo ${'no good'} >&2; exit 3` :>");
    expect(error).toMatchObject({
      line: 2,
      message: "`echo 'no good' >&2; exit 3` failed with exit status 3:\nno good",
    });
  });
});
