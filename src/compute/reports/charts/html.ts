/** HTML that is safe to insert in a page. The `html` template escapes every value that is not an `Html`. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | boolean | null | undefined | readonly Content[];

const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** `false`, null and undefined render as nothing, so that a part can be made conditional with `&&`. */
function markupOf(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  return content === false || content === null || content === undefined ? '' : escape(`${content as string}`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, at) => text + markupOf(values[at - 1]) + part));
}
