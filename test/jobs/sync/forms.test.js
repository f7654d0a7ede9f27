// Values whose form depends on their place, and the definitions that they need before \begin{document}.
import { expect, test } from "vitest";
import { article } from "../../support/project.js";
import { merged } from "./merged.js";
import { synced } from "./support.js";

const QUOTED = article(`We say <:= escape('"a"') :> to <:= num(6933) :> people.`, "\\usepackage{array}");

test.each([
  ["the line before the definitions", "{array}", "{calc}"],
  ["a new line before them", "{array}\n", "{array}\n\\usepackage{calc}\n"],
  ["a new line after them", "\\begin{document}", "\\usepackage{calc}\n\\begin{document}"],
  ["the text after them", "We say", "They tell"],
  ["a package that makes them needless", "{array}\n", "{array}\n\\usepackage[T1]{fontenc}\n"],
  ["a formula around a number", / to (.*) people/, " to $$n = $1$$ people"],
  ["an unknown macro around a number", / to (.*) people/, " to \\key{$1} people"],
])("an edit comes back: %s", async (_, from, to) => {
  const edit = (text) => text.replace(from, to);
  expect(await merged(QUOTED, edit)).toMatchObject({ text: edit(QUOTED), conflicts: [] });
});

test.each([
  ["changes", "{T1}", "{LY1}"],
  ["adds to", "\\DeclareText", "\\usepackage{calc}\n\\DeclareText"],
  ["deletes", /% Definitions.*\n.*\n/, ""],
])("an edit that %s the definitions is a conflict", async (_, from, to) => {
  expect(await merged(QUOTED, (text) => text.replace(from, to))).toMatchObject({
    text: QUOTED,
    conflicts: ["computed"],
  });
});

test("words on the lines of a table come back, though it then starts and ends its own lines", async () => {
  const text = article('<:= table([{ a: 1 }], { caption: "A" }) :>', "\\usepackage{booktabs}");
  const edit = (copy) => copy.replace("\\begin{table}", "Before$&").replace("\\end{table}", "$& after");
  expect(await merged(text, edit)).toMatchObject({ text: text.replace(/<:.*:>/, "Before$& after"), conflicts: [] });
});

test("a plain main file gets edits, and none of our definitions", () => {
  const text = article("Start\n\\input{part}");
  const p = synced({ "doc.tex": text, "part.tex": `<:= escape('"a"') :>\n` });
  expect(p.shared("doc.tex")).toContain("\\DeclareTextSymbolDefault");
  const edits = ["Start", "Begin", "\\begin{document}", "\\usepackage{calc}\n\\begin{document}"];
  p.theirs("doc.tex", ...edits);
  p.syncs();
  expect(p.read("doc.tex")).toBe(text.replace(edits[0], edits[1]).replace(edits[2], edits[3]));
});

test("a number that is plain only in the copy stays so, and is still computed", () => {
  const text = article("It costs \\key{<:= num(4321) :>}, they say.", "\\newcommand\\key[1]{\\textbf{#1}}");
  const p = synced({ "doc.tex": text });
  p.theirs("doc.tex", "{4,321}, they", "{just 4,321 euros}; they");
  p.syncs();
  expect(p.read("doc.tex")).toBe(text.replace("{<:", "{just <:").replace(":>},", ":> euros};"));
  p.theirs("doc.tex", "4,321", "5,000");
  expect(p.conflicts()).toContain('changes "4,321" to "5,000", but code computes that text');
  p.edit("doc.tex", "4321", "5000");
  expect(p.syncs()).toContain("is up to date");
});

test("under xelatex, the merge knows which characters the font lacks", () => {
  const text = article('The sign <:= escape("α ħ") :> is good.');
  const p = synced({ "doc.tex": text }, "--engine", "xelatex");
  p.theirs("doc.tex", "$\\alpha$ ħ", "$\\beta$ ħ", "good", "fine");
  expect(p.conflicts()).toContain("code computes that text");
  expect(p.read("doc.tex")).toBe(text.replace("good", "fine"));
});
