export { binCodes, binNumbers, findRange, transposeBins } from './binning';
export { setLossShape, updateProbabilities } from './gradients';
export { growTrees } from './grower';
export { predictTile } from './predictor';
export * from './shared-growth';
