import type { TrainingSpec } from '../../spec/training-spec.js';
import type { SearchStrategy } from '../search-strategy.js';
import { AutomaticSearch } from './automatic/automatic-search.js';
import { ExplicitSearch } from './explicit/explicit-search.js';
import { GivenModel } from './given-model.js';

/** A `tune` job without candidates is searched automatically. */
export function strategyOf(spec: TrainingSpec): SearchStrategy {
  if (spec.type === 'train') return new GivenModel(spec);
  return spec.candidates === undefined ? new AutomaticSearch(spec) : new ExplicitSearch(spec);
}
