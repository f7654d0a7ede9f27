// Starts the user's Ruby.
import { EjstexError } from "../../base/error.ts";
import { readOwnFile } from "../../base/self.ts";
import { TRUST_HINT } from "../../runtime/refusal.ts";
import { directivesOf } from "../../template/directives.ts";
import { locate, type Source } from "../../template/source.ts";
import type { Evaluator, LaunchSettings } from "../backends.ts";
import { limitsFrom } from "../limits.ts";
import { CHANNEL, HEADER_BYTES } from "../protocol.ts";
import { RUNTIME_NAME } from "./failure.ts";
import { RubyProcess } from "./process.ts";

const GET_RUBY =
  "Install Ruby: `apt install ruby`, `dnf install ruby`, `brew install ruby`, or RubyInstaller on Windows. No gem is needed.";

// The runtime comes in the first frame, since the single binary has no file to name.
// The block keeps these variables from the document.
const BOOT = [
  `IO.for_fd(${CHANNEL}, "r+b").tap { |io| skipped, size = io.read(${HEADER_BYTES}).unpack("V2")`,
  "io.read(skipped)",
  `eval(io.read(size).force_encoding("UTF-8"), TOPLEVEL_BINDING, "${RUNTIME_NAME}")`,
  "Ejstex.start(io) }",
].join("; ");

/** Ruby has nothing like Node's permission model. The refusal names the line that asks for it. */
function requireTrust({ trusted, trustHint }: LaunchSettings, source: Source): void {
  if (trusted) return;
  const asking = directivesOf(source.text).findLast(({ words }) => /\blang=/.test(words));
  const place = asking ? locate(source, asking.offset + asking.words.lastIndexOf("lang=")) : { file: source.file };
  throw new EjstexError("Ruby cannot be restricted, so it runs only in a trusted document", {
    ...place,
    hint: trustHint ?? TRUST_HINT,
  });
}

const explain = (code: string): EjstexError | undefined =>
  code === "ENOENT"
    ? new EjstexError("the fragments are Ruby, and there is no `ruby` on PATH", { hint: GET_RUBY })
    : undefined;

export function launchRuby(settings: LaunchSettings, source: Source): Evaluator {
  requireTrust(settings, source);
  const { cwd, env } = settings;
  const limits = limitsFrom(env);
  const command = { command: "ruby", args: ["--disable-gems", "-e", BOOT], cwd, env };
  const [runtime, syntaxHelper] = [readOwnFile("dist/ruby/runtime.rb"), readOwnFile("dist/ruby/syntax.rb")];
  const child = new RubyProcess(command, { ...settings, limits, explain }, runtime, syntaxHelper);
  return { child, limits, rights: undefined };
}
