// A pass that may rest on a wrong answer runs in nonstop mode: it must get past its errors to give the other answers.
import type { PassRequest } from "../../engine/pass.ts";
import { hasOption, mayAsk, parseArguments } from "../../tex/arguments.ts";

/** Gives the same request if its options already keep TeX from stopping. */
export function nonstop(request: PassRequest): PassRequest {
  const { plan, call } = request;
  const invocation = parseArguments(plan.invocation.engine, call.args);
  if (!mayAsk(invocation) && !hasOption(invocation, "halt-on-error")) return request;
  const { options } = invocation;
  const halting = options.flatMap(({ name, start }) => (name === "halt-on-error" ? start : []));
  const args = call.args
    .toSpliced(options.at(-1)?.end ?? 0, 0, ...(mayAsk(invocation) ? ["-interaction=nonstopmode"] : []))
    .filter((_, index) => !halting.includes(index));
  return { ...request, call: { ...call, args } };
}
