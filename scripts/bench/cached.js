// One call of `cached` for each data file. Time and space must grow in step with the number of files.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { inFolder, main, medians, run } from "./support.js";

const ROUNDS = 5;
const MANY = 2000;
const FEW = MANY / 4;

const filesFor = (count) => [
  ...Array.from({ length: count }, (_, index) => [`${count}/d${index}.json`, "1"]),
  [
    `${count}/doc.tex`,
    `<: let sum = 0; for (let i = 0; i < ${count}; i++) sum += cached(["fit", i], () => load(\`d\${i}.json\`)) :><:= sum :>`,
  ],
];

export default () =>
  inFolder(Object.fromEntries([FEW, MANY].flatMap(filesFor)), async (folder) => {
    const cacheOf = (count) => path.join(folder, `${count}/doc.etx.d/cache`);
    const again = (count) => () =>
      assert.equal(run(path.join(folder, `${count}`), [process.execPath, main, "render", "doc.tex"]), `${count}`);
    const first = (count) => () => {
      fs.rmSync(cacheOf(count), { recursive: true, force: true });
      again(count)();
    };
    const bytesOf = (count) =>
      fs.readdirSync(cacheOf(count)).reduce((sum, name) => sum + fs.statSync(path.join(cacheOf(count), name)).size, 0);

    const computed = await medians(ROUNDS, { few: first(FEW), many: first(MANY) });
    const kept = await medians(ROUNDS, { few: again(FEW), many: again(MANY) });
    const [work, against] = [`\`cached\` for each of ${MANY.toLocaleString("en")} files`, `${FEW} files`];
    return [
      { work: `${work}: a first build`, against, ratio: computed.many / computed.few, target: 4.4 },
      { work: `${work}: a later build`, against, ratio: kept.many / kept.few, target: 4.4 },
      { work: `${work}: the bytes kept`, against, ratio: bytesOf(MANY) / bytesOf(FEW), target: 4.4 },
    ];
  });
