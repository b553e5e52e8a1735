import { ColdframeError } from './coldframe-error.ts';

/** `problem` is whole sentences, and `key` stands under `limits:`. */
export function pastLimit(problem: string, key: string): ColdframeError {
  return new ColdframeError(`${problem} If that is right, raise "limits.${key}" in coldframe.yml.`);
}
