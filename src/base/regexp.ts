/** A pattern that matches `text` literally, under any flags. It is not for use inside `[…]`. */
export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
