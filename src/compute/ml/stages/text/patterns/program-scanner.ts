import type { RE2JS } from 're2js';
import { TrainingError } from '../../../data/errors.js';
import type { Scanner } from './run-scanner.js';

const MATCHES_PER_CHECK = 64;
const SECONDS_PER_TEXT = 30;

const cpuSeconds = (): number => process.cpuUsage().user / 1e6;

/**
 * Scans with any pattern. One search takes linear time, but a pattern such as `a*b|a` can read to the end of the text
 * for every match, so the processor time for one text is limited.
 */
export function programScanner(program: RE2JS, seconds = SECONDS_PER_TEXT): Scanner {
  return (text, found) => {
    const matcher = program.matcher(text);
    let deadline: number | undefined;
    for (let count = 1; matcher.find(); count++) {
      found(matcher.start(), matcher.end());
      if (count % MATCHES_PER_CHECK !== 0) continue;
      deadline ??= cpuSeconds() + seconds;
      if (cpuSeconds() < deadline) continue;
      const advice = 'Put a bound on its repetitions, such as {0,200} for *.';
      throw new TrainingError(
        'pattern_too_slow',
        `A pattern took over ${seconds} s on a text of ${text.length} characters. ${advice}`,
      );
    }
  };
}
