export { storeColumn, weightedSum } from './columns';
export { gramMatrix } from './gram';
export { lossAndGradient, rowMargins } from './objective';
export { sumPartials } from './partials';
