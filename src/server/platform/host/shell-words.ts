/** Text as one word of a POSIX shell's command line. */
export const shellWord = (text: string): string =>
  /^[\w./@=:-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
