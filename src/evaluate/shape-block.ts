// Gives the deferred values in a block of output their forms, and keeps the origins of its lines true.
import { originOf, withRepeatedOrigins } from "../base/line-map.ts";
import { splitDeferred } from "../runtime/forms/deferred.ts";
import type { Shaper } from "../runtime/forms/shaper.ts";
import { countLineEnds } from "../template/source.ts";
import type { Block } from "./output.ts";

/** `finish` gets each piece with the text that it stands for, and gives what the block is to hold. */
export function shapeBlock(
  { text, origins, traces }: Block,
  files: string[],
  shaper: Shaper,
  finish: (form: string, printed: string) => string = (form) => form,
): Block {
  const printed = splitDeferred(text);
  const forms = shaper.shape(
    printed,
    (lineEnds) => originOf({ files, origins }, lineEnds + 1) ?? { file: files[0] ?? "" },
  );
  const added: [line: number, count: number][] = [];
  if (forms.some((form, index) => index % 2 === 1 && form.includes("\n"))) {
    let line = 1;
    for (const [index, form] of forms.entries()) {
      if (index % 2 === 0) line += countLineEnds(form);
      else added.push([line, countLineEnds(form)]);
    }
  }
  const shaped = forms.map((form, index) => finish(form, printed[index] as string)).join("");
  return { text: shaped, origins: withRepeatedOrigins(origins, added), traces };
}
