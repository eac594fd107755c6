import { KeyNeeded, storedKey } from './api.js';
import { showDataset } from './dataset.js';
import { element, errorNote, field, fill, form, note, row, section, type Child, type View } from './dom.js';
import { showHome } from './home.js';
import { showJob } from './job.js';
import { showModel } from './model.js';

const VIEWS = new Map<string, View>([
  ['datasets', showDataset],
  ['jobs', showJob],
  ['models', showModel],
]);
const main = document.querySelector('main') as HTMLElement;
const forgetKey = document.querySelector('#forget-key') as HTMLButtonElement;
let visits = 0;

function useKey(key?: string): void {
  storedKey.set(key);
  void render();
}

function askForKey(): Node {
  const input = element('input', { type: 'password', required: true, autocomplete: 'off', pattern: '[ -~]+' });
  const rejected = storedKey.get() !== null && errorNote('That key is not valid.');
  const entry = form(
    'Continue',
    (submit) => row(field('API key', input), submit),
    () => useKey(input.value.trim()),
  );
  return section(
    'This server needs a key',
    note('Use one with the scopes read, write and predict. It is kept for this tab only.'),
    rejected,
    entry,
  );
}

async function render(): Promise<void> {
  const visit = ++visits;
  const show = (...content: Child[]): boolean => visit === visits && Boolean(fill(main, content));
  const [, kind, id] = /^#\/(\w+)\/(\w[\w.@-]*)$/.exec(location.hash) ?? [];
  forgetKey.hidden = storedKey.get() === null;
  try {
    await (VIEWS.get(kind) ?? showHome)(id, show);
  } catch (error) {
    show(error instanceof KeyNeeded ? askForKey() : errorNote(error));
  }
}

forgetKey.onclick = () => useKey();
window.onhashchange = () => void render();
void render();
