import fs from "node:fs";
import { untilIdle } from "./processes.js";
import { main, project, until } from "./project.js";

/** Starts a watch. `after` makes a change, and gives what was printed up to the end of the next build. */
export async function watching(files, args = [], env = {}) {
  const folder = project(files);
  const temporary = folder.path("../tmp");
  fs.mkdirSync(temporary);
  const command = ["sh", "-c", 'exec "$@" 2>&1', "sh", process.execPath, main, "watch", "doc.tex", ...args];
  const child = folder.start(command, { env: { TMPDIR: temporary, ...env } });
  let seen = 0;
  async function after(change) {
    if (typeof change === "function") change();
    else folder.write(change);
    const summary = () => /[\s\S]*?^\d\d:\d\d:\d\d .*\n/m.exec(child.output().slice(seen));
    const [printed] = await until(
      () => {
        if (child.exitCode !== null) throw new Error(`the watch has ended:\n${child.output()}`);
        return summary();
      },
      () => `the end of a build. Since the last one, the watch has printed:\n${child.output().slice(seen)}`,
    );
    seen += printed.length;
    return printed;
  }
  /** The same, once the engines have read all that they can. */
  const afterPause = (change) => untilIdle(child.pid).then(() => after(change));
  return { folder, child, after, afterPause, first: await after({}), text: () => folder.pdfText("doc.pdf") };
}
