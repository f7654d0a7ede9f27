// The import rule of docs/architecture.md.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/project.js";

const LAYERS =
  "base tex template runtime helpers evaluate document expand engine build install resident shim jobs library cli".split(
    " ",
  );

const source = path.join(root, "src");
const files = fs.readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts"));
const imports = files.flatMap((file) => {
  const text = fs.readFileSync(path.join(source, file), "utf8");
  const found = text.matchAll(
    /^(?:import|export) (type )?(?:[^;]*? from )?"(\.[^"]+\.ts)"|(typeof )?import\("(\.[^"]+\.ts)"\)/gm,
  );
  return [...found].map(([, type, name, typeOf, other]) => {
    return { file, target: path.join(path.dirname(file), name ?? other), isType: Boolean(type ?? typeOf) };
  });
});

/** `main.ts` and `index.ts` come after all folders. */
const rankOf = (file) => (file.includes(path.sep) ? LAYERS.indexOf(file.split(path.sep)[0]) : LAYERS.length);

test("each folder imports only from itself and from those before it, types included", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
  expect(imports.filter(({ file, target }) => rankOf(target) > rankOf(file))).toEqual([]);
});

test("no file loads itself through others", () => {
  const done = new Set();
  const cyclesFrom = (file, way) => {
    if (way.includes(file)) return [[...way.slice(way.indexOf(file)), file].join(" -> ")];
    if (done.has(file)) return [];
    done.add(file);
    const targets = imports.filter((one) => one.file === file && !one.isType).map(({ target }) => target);
    return targets.flatMap((target) => cyclesFrom(target, [...way, file]));
  };
  expect(files.flatMap((file) => cyclesFrom(file, []))).toEqual([]);
});

test("a build takes its folder, environment and streams from its caller", () => {
  const ofBuilds = files.filter((file) => /^(tex|document|expand|build)\//.test(file));
  const reachesOut = (file) => /process\.(cwd|env|std)/.test(fs.readFileSync(path.join(source, file), "utf8"));
  expect(ofBuilds.filter(reachesOut)).toEqual([]);
});
