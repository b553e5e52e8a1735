import { Scope } from '../../src/match/index.ts';

export function scopeWith(variables: Record<string, unknown> = {}) {
  const scope = new Scope({ env: { API_KEY: 'k3y' } });
  scope.setAll(variables);
  return scope;
}
