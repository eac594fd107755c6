import { z } from 'zod';
import { offsetCol, weightCol } from '../../parameter-roles.js';
import { listOf, quote } from '../../../../../shared/messages.js';
import { linearParams } from '../params.js';

/** Each family's default link comes first. */
export const FAMILY_LINKS = {
  gaussian: ['identity', 'log', 'inverse'],
  binomial: ['logit', 'probit', 'cloglog'],
  poisson: ['log', 'identity', 'sqrt'],
  gamma: ['inverse', 'identity', 'log'],
} as const;

export const glmParams = z
  .strictObject({
    family: z
      .enum(['gaussian', 'binomial', 'poisson', 'gamma', 'tweedie'])
      .default('gaussian')
      .describe(
        'The distribution of the target: gaussian for any number, binomial for 0 to 1, poisson for 0 or more, gamma for more than 0, and tweedie as variancePower says.',
      ),
    link: z
      .enum(['identity', 'log', 'inverse', 'logit', 'probit', 'cloglog', 'sqrt'])
      .optional()
      .describe(
        'The function of the mean that is linear in the features. With the default first: gaussian takes identity, log or inverse; binomial logit, probit or cloglog; poisson log, identity or sqrt; gamma inverse, identity or log. tweedie takes linkPower instead.',
      ),
    variancePower: z
      .number()
      .min(0)
      .max(10)
      .refine((power) => power === 0 || power >= 1, 'variancePower must be 0, or at least 1.')
      .default(0)
      .describe(
        'For tweedie only: the variance grows as the mean to this power. 0 is gaussian, 1 poisson and 2 gamma; between 1 and 2 suits amounts that are often exactly 0.',
      ),
    linkPower: z
      .number()
      .min(-10)
      .max(10)
      .optional()
      .describe(
        'For tweedie only: the link is the mean to this power, and 0 is the log. The default is 1 - variancePower.',
      ),
    regParam: linearParams.regParam.describe(
      'Strength of the L2 penalty on the weights; 0 is none. Features are standardized for it only with the gaussian family and the identity link.',
    ),
    fitIntercept: linearParams.fitIntercept,
    maxIter: z.int().min(0).max(10_000).default(25).describe('Most reweighted least squares steps.'),
    tol: linearParams.tol.describe(
      'The fit stops when a step promises to lower the deviance by less than a thousandth of this share.',
    ),
    solver: z.enum(['irls']).default('irls').describe('Iteratively reweighted least squares, the only solver.'),
    weightCol,
    offsetCol,
  })
  .superRefine(({ family, link }, context) => {
    if (link === undefined) return;
    const links: readonly string[] = family === 'tweedie' ? [] : FAMILY_LINKS[family];
    if (links.includes(link)) return;
    const remedy =
      family === 'tweedie'
        ? 'Set linkPower instead: 0 is log, 1 identity and -1 inverse.'
        : `Its links are ${listOf(links)}.`;
    context.addIssue({
      code: 'custom',
      path: ['link'],
      message: `family ${quote(family)} does not take link ${quote(link)}. ${remedy}`,
    });
  });

export type GlmParams = z.output<typeof glmParams>;
