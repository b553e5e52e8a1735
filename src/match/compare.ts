import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { formatPath } from '../values/path.ts';
import type { Value } from '../values/value.ts';
import { closest, type Findings, type Mismatch } from './findings.ts';
import { describePattern, isPattern, literal, type Pattern } from './pattern.ts';
import { whereTextsPart } from './show.ts';
import { examine, MODES, type Mode } from './walk.ts';

export interface Difference {
  readonly kind: Mismatch['kind'];
  /** As JSONPath, from the root of the actual value. */
  readonly path: string;
  /** In words, ready for a message. */
  readonly expected: string;
  /** Undefined where a key is missing. */
  readonly actual: Value | undefined;
  readonly note?: string;
  /** For a missing element: how the nearest element differs. */
  readonly nearest?: readonly Difference[];
}

export interface Comparison {
  readonly ok: boolean;
  readonly differences: readonly Difference[];
  /** Empty unless the whole comparison succeeded. */
  readonly captures: Readonly<Record<string, Value>>;
}

export function compare(actual: Value | undefined, pattern: Pattern, mode: Mode): Comparison {
  return conclude(examineRoot(actual, pattern, mode));
}

/** The first candidate that matches, or else the one that comes closest. Undefined when there are none. */
export function nearestMatch(
  candidates: readonly (Value | undefined)[],
  pattern: Pattern,
  mode: Mode,
): { readonly index: number; readonly comparison: Comparison } | undefined {
  const best = closest(candidates.map((candidate, index) => [index, examineRoot(candidate, pattern, mode)]));
  return best && { index: best[0], comparison: conclude(best[1]) };
}

function examineRoot(actual: Value | undefined, pattern: Pattern, mode: Mode): Findings {
  // Users' step definitions run without a type check.
  if (!MODES.includes(mode)) throw new ColdframeError(`Unknown comparison "${mode}". ${suggest(String(mode), MODES)}`);
  if (!isPattern(pattern)) throw new ColdframeError('A comparison needs a pattern. Make one with compilePattern().');
  const findings = examine(actual, pattern, mode, []);
  const captured = new Map<string, Value>();
  for (const { capture, path } of findings.captures) {
    const [name, value] = capture;
    const earlier = captured.get(name);
    if (earlier === undefined) captured.set(name, value);
    else if (!examine(value, literal(earlier), 'equals', []).ok) {
      const note = (): string => `both are captured as "${name}"`;
      findings.mismatches.push({ kind: 'different', path, pattern: literal(earlier), actual: value, note });
    }
  }
  return findings;
}

function conclude({ ok, mismatches, captures }: Findings): Comparison {
  return {
    ok,
    differences: mismatches.map(toDifference),
    captures: ok ? Object.fromEntries(captures.map(({ capture }) => capture)) : {},
  };
}

function toDifference({ kind, path, pattern, actual, note, nearest }: Mismatch): Difference {
  const text = pattern?.kind === 'literal' ? pattern.value : undefined;
  return {
    kind,
    path: formatPath(path),
    expected: pattern ? describePattern(pattern) : 'nothing',
    actual,
    note:
      note?.() ?? (typeof text === 'string' && typeof actual === 'string' ? whereTextsPart(text, actual) : undefined),
    nearest: nearest?.map(toDifference),
  };
}
