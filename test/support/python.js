import { project } from "./project.js";

/** An interpreter with NumPy, pandas, SymPy and matplotlib: Debian's, unless TEST_PYTHON names another. */
export const PYTHON = process.env.TEST_PYTHON || "/usr/bin/python3";

/** A trusted project that uses that interpreter. `render(text)` saves `doc.tex`, if there is a text, and renders it. */
export function pythonProject(files) {
  const p = project(files);
  for (const name of Object.keys(p.env)) if (/^(PYTHON|VIRTUAL_ENV|CONDA_)/.test(name)) delete p.env[name];
  Object.assign(p.env, { EJSTEX_PYTHON: PYTHON, EJSTEX_TRUST: "1" });
  const render = (text, env) => {
    if (text !== undefined) p.write({ "doc.tex": text });
    const { status, stdout, stderr } = p.ejstex(["render", "doc.tex"], { env });
    return { status, stdout, stderr };
  };
  return Object.assign(p, { render });
}
