/** A key and its value, both as raw JSON text. */
export type Member = [key: string, value: string];

function afterString(text: string, open: number): number {
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\') at++;
  }
  return text.length;
}

function outsideStrings(text: string, change: (part: string) => string, respell = (quoted: string) => quoted): string {
  let [result, at] = ['', 0];
  for (let open = text.indexOf('"'); open >= 0; open = text.indexOf('"', at)) {
    const end = afterString(text, open);
    result += change(text.slice(at, open)) + respell(text.slice(open, end));
    at = end;
  }
  return result + change(text.slice(at));
}

const withoutEscapes = (quoted: string): string =>
  quoted.includes('\\') ? JSON.stringify(JSON.parse(quoted)) : quoted;

/** Spells valid JSON as `JSON.stringify` spells a prediction's nested value, but keeps every digit of its numbers. */
export const compactJson = (text: string): string =>
  outsideStrings(text, (part) => part.replace(/\s+/g, ''), withoutEscapes);

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Returns whether the text is valid JSON. NaN and Infinity are accepted, because Python's `json` module writes them.
 */
export function isJson(text: string): boolean {
  return parses(
    /NaN|Infinity/.test(text) ? outsideStrings(text, (part) => part.replace(/NaN|Infinity/g, '0.0')) : text,
  );
}

/**
 * Splits a valid JSON object into its members. `JSON.parse` would round 64-bit integers and move keys such as "2020" to
 * the front.
 */
export function membersOf(object: string): Member[] {
  const members: Member[] = [];
  let [depth, start, key] = [0, 1, ''];
  for (let at = 1; at < object.length; at++) {
    const character = object[at];
    if (character === '"') at = afterString(object, at) - 1;
    else if (character === '{' || character === '[') depth++;
    else if (depth > 0) depth -= Number(character === '}' || character === ']');
    else if (character === ':' || character === ',' || character === '}') {
      const text = object.slice(start, at).trim();
      if (character === ':') key = text;
      else if (key) members.push([key, text]);
      start = at + 1;
    }
  }
  return members;
}

/** Returns the value of a valid JSON string. */
export const unquoted = (text: string): string =>
  text.includes('\\') ? (JSON.parse(text) as string) : text.slice(1, -1);
