// What it costs a warm build to make sure that nothing has changed, in a project with many other files.
import assert from "node:assert/strict";
import path from "node:path";
import { example, main, run, write } from "./support.js";
import { afterEdits, withWarm } from "./warm.js";

const OTHERS = Number(process.env.BENCH_FILES ?? 10_000);

async function measure(top, { shims }) {
  const roots = example("roots.tex");
  const way = {
    filesAt: (round) => ({ "doc.tex": roots.replace("Square roots", `Square roots ${round}`) }),
    build: (folder) => run(folder, ["pdflatex", "-interaction=batchmode", "doc"], [shims]),
  };
  const others = Array.from({ length: OTHERS }, (_, n) => [`runs/${n % 100}/${n}.csv`, "1\n"]);
  write(path.join(top, "roots-crowded"), Object.fromEntries(others));
  const times = await afterEdits(top, "roots", { alone: way, crowded: way }, { rounds: 13, pause: 1500 });
  assert.equal(run(top, [process.execPath, main, "warm", "status"]).match(/The last build was warm/g)?.length, 2);
  return [
    {
      work: `Warm: roots.tex in a project with ${OTHERS.toLocaleString("en-US")} other files`,
      against: "the same without them",
      ratio: times.crowded / times.alone,
      target: 1.1,
    },
  ];
}

export default () => withWarm(measure);
