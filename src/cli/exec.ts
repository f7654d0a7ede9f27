import spawn from "cross-spawn";
import type { CommandModule } from "yargs";
import { codeOf } from "../base/error.ts";
import { report } from "../base/report.ts";
import { endAs, forwardSignals } from "../base/signals.ts";
import { temporaryShims } from "../install/install.ts";
import { withShims } from "../install/latexmk.ts";
import { takesText, UsageError } from "./usage.ts";

/** Puts `--` where the command begins, so that yargs leaves its options alone. */
export function markCommand(args: string[]): string[] {
  const start = args.findIndex(
    (word, index) => word === "--" || (!word.startsWith("-") && args[index - 1] !== "--var"),
  );
  return start === -1 || args[start] === "--" ? args : args.toSpliced(start, 0, "--");
}

function variable(assignment: string): [string, string] {
  const [, name, value = ""] = /^(\w+)=(.*)$/s.exec(assignment) ?? [];
  if (name !== undefined) return [`EJSTEX_VAR_${name}`, value];
  // A launcher is a shell script, and sh drops variables with other names.
  throw new UsageError(`--var ${assignment} is not NAME=VALUE`, {
    hint: "Write it like --var title=Draft. A name has only ASCII letters, digits and _.",
  });
}

export const exec: CommandModule<object, { var?: string[] }> = {
  command: "exec",
  describe: "Run a command with shims first on PATH, installing nothing",
  builder: (parser) =>
    parser
      .usage("$0 exec [--var NAME=VALUE] [--] COMMAND...\n\nRun a command with shims first on PATH, installing nothing")
      .option("var", { ...takesText, array: true, describe: "Give templates a variable" })
      .example("$0 exec latexmk -pdf doc", "Build doc.tex")
      .example("$0 exec --var draft=yes pdflatex doc", "Build it with a variable"),
  handler(options) {
    const [command, ...args] = options._.slice(1).map(String);
    if (!command) throw new UsageError("exec needs a command", { hint: "For example: ejstex exec pdflatex doc.tex" });
    const variables = Object.fromEntries((options.var ?? []).map(variable));
    const child = forwardSignals(() => {
      const shims = temporaryShims();
      process.on("exit", shims.remove);
      const call = withShims(shims.folder, command, args, { ...process.env, ...variables });
      // An end by a signal runs no exit handler.
      return spawn(command, call.args, { stdio: "inherit", env: call.env }).on("exit", shims.remove);
    });
    child.on("error", (error) => {
      const missing = codeOf(error) === "ENOENT";
      report({ message: `cannot run ${command}: ${missing ? "no such command" : error.message}` });
      process.exit(missing ? 127 : 126);
    });
    child.on("exit", (status, signal) => endAs({ status, signal }));
  },
};
