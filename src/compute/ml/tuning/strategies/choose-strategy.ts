import type { TrainingSpec } from '../../spec/training-spec.js';
import type { SearchStrategy } from '../search-strategy.js';
import { AutomaticSearch } from './automatic/automatic-search.js';
import { ExplicitSearch } from './explicit/explicit-search.js';

/** A `tune` job without candidates is searched automatically. A `train` job counts as one explicit candidate. */
export function strategyOf(spec: TrainingSpec): SearchStrategy {
  return spec.type === 'tune' && spec.candidates === undefined ? new AutomaticSearch(spec) : new ExplicitSearch(spec);
}
