export { assertMatch } from './assert-match.ts';
export { type Comparison, compare, type Difference, nearestMatch } from './compare.ts';
export { compilePattern } from './compile.ts';
export { type FillContext, fillText, fillValue, fillYaml } from './fill.ts';
export { formatDifferences } from './format-differences.ts';
export { type PatternFormat, parsePattern } from './parse-pattern.ts';
export {
  arrayPattern,
  type CheckPattern,
  checkPattern,
  describePattern,
  literal,
  mapPattern,
  type ObjectPattern,
  objectPattern,
  type Pattern,
} from './pattern.ts';
export { Scope } from './scope.ts';
export { explainMissingPath, lacksParent, selectPath } from './select-path.ts';
export { showValue } from './show.ts';
export { searchPattern, textPattern } from './text-pattern.ts';
export type { Mode } from './walk.ts';
