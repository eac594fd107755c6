// Results go to stdout, and messages and progress go to stderr, so that commands can be piped.
import type { Schemas } from '../node/client.js';
import { describeProgress, formatValue } from '../../shared/figures.js';

const BAR_WIDTH = 24;

/** Replaces control characters, so that a column name cannot inject terminal escape sequences. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

export const say = (text: string): void => console.error(printable(text));

export const sayWarnings = (warnings: readonly { message: string }[]): void =>
  warnings.forEach(({ message }) => say(`warning: ${message}`));

export function sayTable(headings: readonly string[], rows: readonly unknown[][]): void {
  const lines = [headings, ...rows].map((cells) => cells.map(formatValue));
  const widths = headings.map((_, at) => Math.max(...lines.map((cells) => cells[at].length)));
  const isNumeric = headings.map((_, at) => rows.some((cells) => typeof cells[at] === 'number'));
  for (const cells of lines)
    say(
      cells
        .map((cell, at) => (isNumeric[at] ? cell.padStart(widths[at]) : cell.padEnd(widths[at])))
        .join('  ')
        .trimEnd(),
    );
}

/** Redraws a progress bar in place on a TTY. Without a TTY it prints one line for each step. */
export class ProgressBar {
  private step?: string;

  show(progress: Schemas['Job']['progress']): void {
    const { fraction, step } = progress;
    const bar = '#'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '-');
    const line = `[${bar}] ${Math.round(100 * fraction)}% ${describeProgress(progress)}`;
    this.clear();
    if (process.stderr.isTTY) process.stderr.write(line.slice(0, process.stderr.columns - 1));
    else if (step !== this.step) say(line);
    this.step = step;
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
