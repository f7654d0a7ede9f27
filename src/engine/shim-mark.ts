import { edgeOf } from "../base/files.ts";

// The second line of each launcher, and of dist/main.js, which a link may turn into a shim.
const MARK = /^.*\r?\n(?:#|rem|\/\/) ejstex shim, format \d/;

/** Whether a file is a shim of any version of ejstex, through links too. */
export const isShim = (file: string): boolean => MARK.test(edgeOf(file, "start", 128));
