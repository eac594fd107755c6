export { binCodes, binNumbers, findRange, transposeBins } from './binning';
export { updateProbabilities } from './gradients';
export { growTrees } from './grower';
export { predictTile } from './predictor';
export * from './shared-growth';
