import { FLAG_CODES, type Warning } from '../../../shared/codes/codes.js';
import { listOf, MAX_LISTED, plural } from '../../../shared/messages.js';
import { seenRowsWarnings, seenShare, type RowSketch } from '../../ml/evaluation/seen-rows.js';
import { describeFlag, mergeFlags, type Flag } from '../values/input-flags.js';

/**
 * What one part counted in its rows. It is stored with the part until the job gathers them. Every field is optional,
 * because an earlier release may have done the part.
 */
export interface PartTally {
  flags?: Flag[];
  /** The rows that are in the version's sketch of its training rows. */
  sketchHits?: number;
}

/** What tells whether the scored rows were training rows. Versions of 0.1.0 have no sketch. */
export interface Provenance {
  rowSketch?: RowSketch;
  isTrainingDataset: boolean;
}

function trainingRowWarnings(hits: number, rowCount: number, { rowSketch, isTrainingDataset }: Provenance): Warning[] {
  const remedy = 'To measure it, score other rows or read the test metrics of its job.';
  if (!isTrainingDataset)
    return rowSketch ? seenRowsWarnings(seenShare(rowSketch, hits, rowCount), 'the rows', remedy) : [];
  const message = `The model was trained on this dataset, and does better on its rows than on new ones. ${remedy}`;
  return [{ code: 'test_rows_seen', message }];
}

/** Gives a warning for each flagged column. Beyond the first few of a code, the columns share one. */
function flagWarnings(flags: readonly Flag[]): Warning[] {
  return FLAG_CODES.flatMap((code) => {
    const own = flags.filter((flag) => flag.code === code).sort((a, b) => b.rowCount - a.rowCount);
    const messages = own.slice(0, MAX_LISTED).map(describeFlag);
    const others = own.slice(MAX_LISTED);
    const cells = plural(
      others.reduce((sum, { rowCount }) => sum + rowCount, 0),
      'cell',
    );
    if (others.length > 0)
      messages.push(`The same holds for ${cells} of ${listOf(others.map(({ column }) => column))}.`);
    return messages.map((message) => ({ code, message }));
  });
}

/** Turns the tallies of a job's parts, in row order, into its warnings. */
export function tallyWarnings(tallies: readonly PartTally[], rowCount: number, provenance: Provenance): Warning[] {
  const hits = tallies.reduce((sum, { sketchHits = 0 }) => sum + sketchHits, 0);
  return [
    ...flagWarnings(mergeFlags(tallies.flatMap(({ flags = [] }) => flags))),
    ...trainingRowWarnings(hits, rowCount, provenance),
  ];
}
