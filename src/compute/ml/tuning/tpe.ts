import type { Params } from '../pipeline/pipeline-spec.js';
import type { Random } from '../data/random.js';
import { isRange, positionOf, valueAt, type Dimension, type Space } from './space.js';

const GOOD_SHARE = 0.25;
const DRAWS = 24;

export interface Observation {
  params: Params;
  /** A higher value is better. */
  objective: number;
}

export function drawAtRandom(space: Space, random: Random): Params {
  return Object.fromEntries(
    Object.entries(space).map(([name, dimension]) => [name, valueAt(dimension, random.next())]),
  );
}

/** A Parzen density over one dimension: a uniform prior, and a kernel of the same weight on each observation. */
class Density {
  private readonly centers: number[];
  private readonly width: number;

  constructor(
    private readonly dimension: Dimension,
    values: readonly unknown[],
    private readonly prior: number,
  ) {
    this.centers = values.flatMap((value) => positionOf(dimension, value) ?? []);
    this.width = Math.max(0.05, 0.2 * Math.max(1, this.centers.length) ** -0.4);
  }

  draw(random: Random): unknown {
    const pick = random.next() * (this.centers.length + this.prior);
    if (pick >= this.centers.length) return valueAt(this.dimension, random.next());
    const moved = this.centers[Math.floor(pick)] + (isRange(this.dimension) ? this.width * random.normal() : 0);
    return valueAt(this.dimension, Math.min(1, Math.max(0, moved)));
  }

  logAt(value: unknown): number {
    const { dimension, width, centers, prior } = this;
    const position = positionOf(dimension, value) ?? 0;
    const kernel = (center: number): number =>
      isRange(dimension)
        ? Math.exp(-0.5 * ((position - center) / width) ** 2) / (width * Math.sqrt(2 * Math.PI))
        : Number(center === position) * dimension.length;
    return Math.log(centers.reduce((sum, center) => sum + kernel(center), prior) / (centers.length + prior));
  }
}

/**
 * One step of the tree-structured Parzen estimator (TPE). It samples from the density l(x) of the best observations, and
 * returns the params with the highest l(x) / g(x), where g is the density of the rest. `isNew` rules out tried params.
 */
export function drawNearBest(
  space: Space,
  observations: readonly Observation[],
  random: Random,
  isNew: (params: Params) => boolean,
): Params | undefined {
  const ranked = observations.toSorted((a, b) => b.objective - a.objective || 0);
  const cut = Math.ceil(GOOD_SHARE * ranked.length);
  const densities = Object.entries(space).map(([name, dimension]) => {
    const over = (some: readonly Observation[]): Density =>
      new Density(
        dimension,
        some.map(({ params }) => params[name]),
        0.5,
      );
    return { name, good: over(ranked.slice(0, cut)), rest: over(ranked.slice(cut)) };
  });
  const logRatio = (params: Params): number =>
    densities.reduce((sum, { name, good, rest }) => sum + good.logAt(params[name]) - rest.logAt(params[name]), 0);
  return Array.from({ length: DRAWS }, (): Params =>
    Object.fromEntries(densities.map(({ name, good }) => [name, good.draw(random)])),
  )
    .filter(isNew)
    .map((params) => ({ params, logRatio: logRatio(params) }))
    .sort((a, b) => b.logRatio - a.logRatio)
    .at(0)?.params;
}
