/** Markup that is safe to put in a page. Any other value is escaped on its way in. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | boolean | null | undefined | readonly Content[];

const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** `false`, null and undefined give nothing, so that a part can be left out with `&&`. */
function markupOf(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  return content === false || content === null || content === undefined ? '' : escape(`${content as string}`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, at) => text + markupOf(values[at - 1]) + part));
}
