import { parseDocument, type Scalar, visit } from 'yaml';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { pastLimit } from '../errors/past-limit.ts';
import { aliasLimit } from './limits.ts';
import { numberFromDigits } from './number.ts';
import { explainPastedLine } from './pasted-yaml.ts';
import { toValue } from './to-value.ts';
import type { Value } from './value.ts';

/** One YAML 1.2 document, with every digit kept. Repeated keys and unknown tags are errors. */
export function parseYaml(text: string): Value {
  const document = parseDocument(text, { intAsBigInt: true, merge: true });
  const problem = document.errors[0] ?? document.warnings[0];
  if (problem) {
    const advice = explainPastedLine(text.split('\n')[(problem.linePos?.[0].line ?? 0) - 1] ?? '');
    throw new ColdframeError(`This is not valid YAML: ${problem.message}${advice ?? ''}`);
  }
  visit(document, {
    Scalar(role, node) {
      if (typeof node.value !== 'number' && typeof node.value !== 'bigint') return;
      node.value = role === 'key' ? node.source : exactValue(node);
    },
  });
  try {
    return toValue(document.toJS({ maxAliasCount: aliasLimit() }));
  } catch (error) {
    if (error instanceof ColdframeError) throw error;
    if (/alias count/.test(messageOf(error))) {
      throw pastLimit(`An alias in this YAML is expanded more than ${aliasLimit()} times.`, 'yaml_aliases');
    }
    throw new ColdframeError(`This YAML cannot be read: ${messageOf(error)}`);
  }
}

/** YAML has spellings that JSON lacks: `+1.5`, `.5`, `5.` and `01.5`. */
function exactValue({ value, source = '' }: Scalar): unknown {
  const parts = /^(?:\+|(-))?0*(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i.exec(source);
  if (typeof value === 'bigint' || !parts) return value;
  const [, minus = '', whole, fraction, power = ''] = parts;
  return numberFromDigits(`${minus}${whole || '0'}${fraction ? `.${fraction}` : ''}${power}`);
}
