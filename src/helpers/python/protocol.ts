// What we and runtime/server.py say to each other: a line of JSON for each request, and one for each reply.

/** Starts each reply, since a wrapper or a start-up file may print before our code runs. */
export const REPLY_MARK = "\0ejstex ";

/** A value on its way. JSON's objects are kept for what JSON lacks. */
export type Wire =
  | null
  | boolean
  | number
  | string
  | Wire[]
  /** `printed` is the LaTeX of an object that has both fields and that. */
  | { dict: [key: Wire, value: Wire][]; printed?: Wire }
  | { set: Wire[] }
  /** In hexadecimal, since Python limits the length of decimal integers. */
  | { int: string }
  | { float: string }
  /** ISO 8601: a day, a local time, or a time with its offset. */
  | { date: string }
  /** Base64. */
  | { bytes: string }
  | { tex: string }
  /** The TeX of a formula without variables. */
  | { constant: string }
  | { columns: [name: string, cells: Wire[]][] }
  /** An index into the reply's `figures`. */
  | { figure: number }
  | { unusable: [what: string, hint: string] };

/** In TeX's points. */
export interface FigureSize {
  width: number;
  /** The most that fits on a page or a slide. */
  height: number;
  fontSize: number;
}

export interface RunRequest {
  type: "run";
  /** How many calls came before it. */
  call: number;
  /** The code around the values. */
  parts: string[];
  values: Wire[];
  folder: string;
  file: string;
  /** For each line of the code, its line in `file`. */
  lines: number[];
  /** The figures that were printed since the last call. */
  printed: string[];
}

export interface DrawRequest {
  type: "draw";
  /** `CALL.INDEX` */
  figure: string;
  /** Base64. Without it, the process must have run the figure's call. */
  pickle?: string;
  /** Unset for a figure that has its own. */
  size?: FigureSize;
  format: "pdf" | "eps";
}

/** What Python touched while it answered. Paths are absolute. */
export interface Observed {
  /** Files that it opened or tried to, and folders that it listed. */
  read: string[];
  /** Files that existed before the call, and that the code or its values name in full. */
  named: string[];
  /** Paths of which it asked whether they exist, or what they are. */
  asked: string[];
  /** Paths whose whole status it got, with the date. */
  dated: string[];
  /** The entries of a listing that offers their status. */
  scanned: string[];
  /** The strings in the code that may name more files, and the folders that those may start from. */
  strings: string[];
  folders: string[];
  /** Where an import would have found a local module, or a library its settings. */
  sought: string[];
  written: string[];
  /** The interpreter and its packages. */
  installed: string[];
  /** The environment variables that the author's code read. */
  variables: string[];
  /** Whether it did something that kept results cannot stand for, such as using another program or the network. */
  isVolatile: boolean;
  startedAt: number;
}

export interface PythonFailure {
  kind: "exception" | "exit" | "misplaced value" | "changed figure" | "worker";
  message: string;
  /** The author's, innermost first. */
  frames: { file: string; line: number; name: string }[];
  missingModule: string | null;
}

export interface PythonReply {
  observed: Observed;
  failure?: PythonFailure;
  value?: Wire;
  /** The variables that the call has made. */
  names?: string[];
  figures?: { hasSize: boolean; pickle: string | null }[];
  /** Base64. */
  drawing?: string;
}

/** What the relay thread tells the main one: a reply, or how the process ended. */
export type News = { reply: string } | { end: string };
