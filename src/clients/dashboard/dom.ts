import { formatValue } from '../../shared/figures.js';

export type Child = Node | string | false | null | undefined | Child[];

/**
 * Renders one page. `show` replaces the page's content, and returns false after the user has navigated away. A view
 * that polls must then stop.
 */
export type View = (id: string, show: (...content: Child[]) => boolean) => Promise<unknown>;

/**
 * Creates a DOM element. Strings become text nodes: the dashboard never parses HTML, and its Content-Security-Policy
 * forbids it.
 */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  const nodesOf = (child: Child): (Node | string)[] =>
    Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];
  parent.replaceChildren(...nodesOf(children));
  return parent;
}

export const link = (path: string, text: string): Node => element('a', { href: `#${path}` }, text);
export const note = (...text: Child[]): Node => element('p', { className: 'note' }, text);
export const row = (...children: Child[]): Node => element('div', { className: 'row' }, children);
export const section = (heading: string, ...body: Child[]): Node =>
  element('section', {}, element('h2', {}, heading), body);
export const field = (label: string, control: Node): Node =>
  element('label', { title: label }, element('span', {}, label), control);
export const errorNote = (error: unknown): Node =>
  element('p', { className: 'error', role: 'alert' }, error instanceof Error ? error.message : String(error));
export const warningNotes = (warnings: { message: string }[]): Node[] =>
  warnings.map(({ message }) => element('p', { className: 'warning' }, message));
export const when = (time: string): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function table(headings: string[], rows: unknown[][]): Node {
  if (rows.length === 0) return note('None yet.');
  const kinds = headings.map((_, at) => ({
    className: rows.some((cells) => typeof cells[at] === 'number') ? 'number' : '',
  }));
  const head = element(
    'tr',
    {},
    headings.map((heading, at) => element('th', kinds[at], heading)),
  );
  const body = rows.map((cells) =>
    element(
      'tr',
      {},
      cells.map((value, at) => element('td', kinds[at], value instanceof Node ? value : formatValue(value))),
    ),
  );
  return element(
    'div',
    { className: 'scroll' },
    element('table', {}, element('thead', {}, head), element('tbody', {}, body)),
  );
}

/** Returns an event handler that disables the button while `work` runs, and shows any error after `place`. */
function guarded(button: HTMLButtonElement, place: Element, work: () => unknown): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    if (place.nextElementSibling?.role === 'alert') place.nextElementSibling.remove();
    button.disabled = true;
    void (async () => await work())()
      .catch((error) => place.after(errorNote(error)))
      .finally(() => (button.disabled = false));
  };
}

export function button(label: string, work: () => unknown): Node {
  const made = element('button', { className: 'quiet', type: 'button' }, label);
  made.onclick = guarded(made, made, work);
  return made;
}

/** `layout` places the submit button among the fields. */
export function form(label: string, layout: (submit: Node) => Child, work: () => unknown): Node {
  const submit = element('button', {}, label);
  const made = element('form', {}, layout(submit));
  made.onsubmit = guarded(submit, made, work);
  return made;
}
