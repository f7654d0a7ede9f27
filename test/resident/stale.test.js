// Whatever path TeX has asked for, as strace shows it: after a change there, the next build is a cold one's equal.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { seeded } from "../support/fuzz.js";
import { askedFor, disturb, LUA_IDIOMS, luaUse, texUses, writeDocument } from "../support/lookups.js";
import { article } from "../support/project.js";
import { warmProject } from "../support/warm.js";

/** `npm test` takes a sample of the paths, and `npm run fuzz` takes all. */
const { seed, numRuns: scale } = seeded(1);
const sampleOf = (paths, count) =>
  fc.sample(fc.shuffledSubarray(paths, { minLength: paths.length }), { seed, numRuns: 1 })[0].slice(0, count * scale);

async function expectNoneStale(engine, uses, count) {
  const folder = warmProject({});
  writeDocument(folder, uses);
  const argv = [engine, "-interaction=nonstopmode", "doc"];
  const pageOf = (result) => [result.status, folder.pdfText("doc.pdf")];
  const paths = askedFor(folder, engine).filter((name) => /use\d/.test(name));
  expect(paths.length).toBeGreaterThanOrEqual(uses.length);
  // The first engines may lack a copy of what the log does not name.
  let how;
  for (let run = 0; run < 5 && how !== "warm"; run++) {
    how = folder.build(argv).how;
    await folder.settle();
  }
  expect(how).toBe("warm");
  for (const [index, name] of sampleOf(paths, count).entries()) {
    disturb(folder, name, index % 3 === 2);
    const built = folder.build(argv);
    expect(pageOf(built), `${name}, ${built.how}`).toEqual(pageOf(folder.bare(argv)));
    await folder.settle();
  }
  folder.ejstex(["warm", "off"]);
}

test("random documents", async () => {
  const property = fc.asyncProperty(texUses, (uses) => expectNoneStale("pdflatex", uses, 4));
  await fc.assert(property, { seed, numRuns: Math.ceil(scale / 10), endOnFailure: true });
});

test("Lua's idioms", () => {
  const uses = Object.keys(LUA_IDIOMS).map((idiom, n) => luaUse(idiom, n + (seed % 12)));
  return expectNoneStale("lualatex", uses, 2);
});

test("a standalone document builds warm, until it asks for its own date", async () => {
  const doc = (body) => ({ "doc.tex": article(body).replace("article", "standalone") });
  const folder = warmProject(doc("old"));
  folder.build();
  await folder.settle();
  expect(folder.write(doc("new")) && folder.build().how).toBe("warm");
  await folder.settle();
  folder.write(doc("\\pdffilemoddate{doc.tex}"));
  fs.utimesSync(folder.path("doc.tex"), 1612353600, 1612353600);
  expect([folder.build().how, folder.pdfText("doc.pdf")]).toEqual([
    "cold: the document may ask for a source's date or size",
    expect.stringContaining("D:2021020"),
  ]);
});
