export { storeColumn, weightedSum } from './columns';
export { gramMatrix } from './gram';
export { lossAndGradient } from './objective';
export { sumPartials } from './partials';
