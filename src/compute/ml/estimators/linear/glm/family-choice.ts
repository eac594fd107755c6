import { TrainingError } from '../../../data/errors.js';
import { binomialFamily } from './binomial-family.js';
import type { Family, TargetSummary } from './family.js';
import { PROBABILITY_LINKS } from './links.js';
import { FAMILY_LINKS, type GlmParams } from './params.js';
import { tweedieFamily, type Powers } from './tweedie-family.js';

const VARIANCE_POWERS = { gaussian: 0, poisson: 1, gamma: 2 };
const LINK_POWERS: Record<string, number> = { identity: 1, log: 0, inverse: -1, sqrt: 0.5 };

/** Returns the Tweedie variance and link powers, or undefined for the binomial family. */
function powersOf({ family, link, variancePower, linkPower }: GlmParams): Powers | undefined {
  if (family === 'binomial') return undefined;
  if (family === 'tweedie') return { variancePower, linkPower: linkPower ?? 1 - variancePower };
  return { variancePower: VARIANCE_POWERS[family], linkPower: LINK_POWERS[link ?? FAMILY_LINKS[family][0]] };
}

export function isLeastSquares(params: GlmParams): boolean {
  const powers = powersOf(params);
  return powers?.variancePower === 0 && powers.linkPower === 1;
}

/** Builds the GLM family, and throws if the target is outside its support. */
export function chooseFamily(params: GlmParams, summary: TargetSummary): Family {
  const { lowest, highest, mean } = summary;
  const name = `family "${params.family}"${params.family === 'tweedie' ? ` with variancePower ${params.variancePower}` : ''}`;
  const refuse = (need: string, found: string, remedy = 'Filter out those rows, or choose another family.'): never => {
    throw new TrainingError('target_out_of_range', `${name} needs ${need}, but ${found}. ${remedy}`);
  };
  const powers = powersOf(params);
  if (!powers) {
    if (lowest < 0 || highest > 1) refuse('a target from 0 to 1', `it has the value ${lowest < 0 ? lowest : highest}`);
    const { link } = params;
    return binomialFamily(PROBABILITY_LINKS[link === 'probit' || link === 'cloglog' ? link : 'logit'], summary);
  }
  if (powers.variancePower >= 2 && lowest <= 0) refuse('a target above 0', `it has the value ${lowest}`);
  if (powers.variancePower >= 1 && lowest < 0) refuse('a target of 0 or more', `it has the value ${lowest}`);
  if (Math.abs(powers.linkPower) !== 1 && lowest < 0 && mean <= 0) {
    refuse('a target whose mean is above 0 for this link', `its mean is ${mean}`, 'Use the identity link.');
  }
  return tweedieFamily(powers, summary);
}
