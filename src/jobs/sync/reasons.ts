// Why something that a co-author did is not carried over, and what the author can do.

const BY_HAND = "Make the change in the source by hand";

export const REASONS = {
  computed: ["code computes that text", "Change the code or the data so that it prints this"],
  "around code": ["there is code within that text", BY_HAND],
  "equal values": ["two computed values there print alike, so it is not known which belongs to which words", BY_HAND],
  "other row": ["that row has computed values, and may now be another row", BY_HAND],
  retyped: ["it deletes a fragment whose value they have typed elsewhere", `${BY_HAND}, with the fragment`],
  loop: ["that text is printed several times, and not all got this edit", `${BY_HAND}, with an \`if\` for this round`],
  both: ["that text has changed here too", "Give the source the same words"],
  related: ["it belongs to another edit that is in conflict", BY_HAND],
  code: ["that would change which code runs", BY_HAND],
  check: ["the source would then print another text than theirs", BY_HAND],
  outward: ["it names a file outside the document's folder", `${BY_HAND}, if they may have that file`],
  "copy's name": ["it names a file by a path that only the copy has", `${BY_HAND}, with your own path or code`],
  encoding: ["the source's encoding cannot hold it", "Save the source as UTF-8"],
  mixed: ["it mixes two encodings", "Save their file as UTF-8"],
  emptied: ["it is empty, as after a failed upload", "If that is meant, empty the source yourself"],
  markers: ["it holds the markers of a git conflict", "Finish the merge in git"],
  unread: ["the document no longer reads this template in that way", BY_HAND],
  listed: ["it is the listing of a template, which is code", BY_HAND],
  kind: ["a file of this kind may be a program, and none is brought in", "Read it, and copy it by hand"],
  outside: ["its source lies outside the project", "Copy it by hand"],
  gone: ["its source is gone", "Put the source back"],
  taken: ["the project has another file of that name", "Rename one of them, or make them the same"],
  replaced: ["its source has changed too", "Copy it by hand"],
  link: ["a link or a folder stands in its way, and no link is followed", "Remove that"],
  damaged: ["its text of the last sync is missing from .ejstex", BY_HAND],
  busy: ["it has changed while ejstex was working", "Wait until nothing else writes there"],
} satisfies Record<string, [why: string, remedy: string]>;

export type ConflictReason = keyof typeof REASONS;
