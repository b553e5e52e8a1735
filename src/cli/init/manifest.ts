import { existsSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { type Manifest, ownManifest, readManifest } from '../../files/manifest.ts';
import { OLDEST_PEERS } from '../../files/peer-versions.ts';
import { neededPackages } from './dependencies.ts';
import { readForEditing, setInJson } from './edit-file.ts';
import type { Change } from './plan.ts';

const path = 'package.json';
const SCRIPT = 'cucumber-js';

export function planManifest(folder: string): { change: Change; isModule: boolean } {
  const needed = neededPackages(folder);
  if (!existsSync(join(folder, path))) {
    const manifest = { private: true, type: 'module', scripts: { acceptance: SCRIPT }, devDependencies: needed };
    return { change: { path, action: 'created', text: `${JSON.stringify(manifest, null, 2)}\n` }, isModule: true };
  }
  const manifest = readManifest(folder);
  const { text, restore } = readForEditing(join(folder, path));
  const declared = { ...manifest.dependencies, ...manifest.devDependencies };
  const missing = Object.keys(needed).filter((name) => !(name in declared) && name !== manifest.name);
  const lacksScript = manifest.scripts?.acceptance === undefined;

  let edited = lacksScript ? setInJson(text, ['scripts', 'acceptance'], SCRIPT) : text;
  for (const name of missing) {
    const getInsertionIndex = (keys: string[]): number =>
      // The same question comes when "devDependencies" itself is new.
      /"devDependencies"\s*:/.test(edited) ? keys.filter((key) => key.localeCompare(name) < 0).length : keys.length;
    edited = setInJson(edited, ['devDependencies', name], needed[name], { getInsertionIndex });
  }
  const byHand = [...scriptAdvice(manifest), ...versionAdvice(declared, needed)];
  const detail = [...(lacksScript ? ['the "acceptance" script'] : []), ...missing].join(', ');
  const change: Change =
    edited === text
      ? { path, action: 'kept', byHand }
      : { path, action: 'updated', text: restore(edited), detail, byHand };
  return { change, isModule: manifest.type === 'module' };
}

function scriptAdvice({ scripts }: Manifest): string[] {
  const script = scripts?.acceptance ?? SCRIPT;
  return script.includes(SCRIPT)
    ? []
    : [`"acceptance" already runs \`${script}\`. Make it, or another script, run \`${SCRIPT}\`.`];
}

function versionAdvice(declared: Record<string, string>, needed: Record<string, string>): string[] {
  return Object.entries(ownManifest().peerDependencies ?? {}).flatMap(([name, allowed]) => {
    const range = OLDEST_PEERS[name] ? `>=${OLDEST_PEERS[name]}` : allowed;
    const theirs = declared[name];
    if (!theirs || !needed[name] || !semver.validRange(theirs) || semver.intersects(theirs, range)) return [];
    return [`${name} is at ${theirs}, and Coldframe needs ${range}. Change it to ${needed[name]}.`];
  });
}
