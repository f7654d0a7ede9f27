import fs from "node:fs";
import { expect, test } from "vitest";
import { main, project, until } from "../support/project.js";

function setUp() {
  const p = project();
  fs.mkdirSync(p.path("tmp"));
  return { p, env: { TMPDIR: p.path("tmp") } };
}

test("exec passes on arguments, variables, input and status, and leaves no shims", () => {
  const { p, env } = setUp();
  const code = 'printf "%s|" "$(command -v xelatex)" "$EJSTEX_VAR_a" "$EJSTEX_VAR_b" "$(cat)" "$@"; exit 7';
  const words = ["--help", "--var", "1e3", "007", "", '"q"', "--", "help"];
  const args = ["exec", "--var", "a=x=1", "--var=b=", "sh", "-c", code, "sh", ...words];
  const { status, stdout } = p.ejstex(args, { env, input: "typed" });
  expect(stdout.split("|")).toEqual([expect.stringContaining(env.TMPDIR), "x=1", "", "typed", ...words, ""]);
  expect(status).toBe(7);
  expect(p.list("tmp")).toEqual([]);
});

test.each(["SIGTERM", "SIGINT", "SIGHUP"])("%s reaches the command, whose end is ours", async (signal) => {
  const { p, env } = setUp();
  const child = p.start([process.execPath, main, "exec", "--", "sh", "-c", "echo started; exec sleep 170"], { env });
  await until(child.output, "the command to start");
  child.kill(signal);
  expect(await child.ended).toEqual({ status: null, signal });
  expect(p.list("tmp")).toEqual([]);
});

test("a command that does not exist gives 127", () => {
  const { p, env } = setUp();
  const result = p.ejstex(["exec", "no-such-command"], { env });
  expect(result).toMatchObject({ status: 127, stderr: "ejstex: cannot run no-such-command: no such command\n" });
  expect(p.list("tmp")).toEqual([]);
});

test("the certificates that a launcher hid from Node are back for what we start", () => {
  const { stdout } = project().ejstex(["exec", "env"], { env: { EJSTEX_HIDDEN_CA_CERTS: "/my.pem" } });
  expect(stdout.match(/^(NODE|EJSTEX)_.*/gm)).toEqual(["NODE_EXTRA_CA_CERTS=/my.pem"]);
});
