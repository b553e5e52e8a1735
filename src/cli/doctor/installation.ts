import { displayPath } from '../../files/display-path.ts';
import { findPackage, OWN_FOLDER, ownManifest, readManifest } from '../../files/manifest.ts';
import { type Finding, ok, type Patient, problem } from './check.ts';

const CUCUMBER = '@cucumber/cucumber';

export async function checkNode(): Promise<Finding[]> {
  const range = ownManifest().engines?.node ?? '*';
  const { node } = process.versions;
  return [
    (await satisfies(node, range))
      ? ok(`Node ${node}.`)
      : problem(`Node ${node} will not do: Coldframe needs ${range}. Install a newer one.`),
  ];
}

export async function checkCucumber({ folder }: Patient): Promise<Finding[]> {
  const range = ownManifest().peerDependencies?.[CUCUMBER] ?? '*';
  const install = `npm install --save-dev ${CUCUMBER}@${Number.parseInt(process.versions.node, 10) < 22 ? 12 : 13}`;
  const theirs = findPackage(CUCUMBER, folder);
  if (!theirs) return [problem(`Cucumber is not installed in this project. Run: ${install}`)];
  const ours = findPackage(CUCUMBER, OWN_FOLDER);
  if (ours !== theirs) {
    return [
      problem(
        `The project uses the Cucumber in ${displayPath(theirs)}, and Coldframe ${ours ? `the one in ${displayPath(ours)}` : 'finds none'}.\n` +
          'Steps are only found when both use one copy. Run "npm dedupe"; if Coldframe is linked or global, install it into the project.',
      ),
    ];
  }
  const { version = '', engines } = readManifest(theirs);
  if (!(await satisfies(version, range))) {
    return [problem(`Cucumber ${version} is installed, and Coldframe needs ${range}. Run: ${install}`)];
  }
  if (!(await satisfies(process.versions.node, engines?.node ?? '*'))) {
    return [problem(`Cucumber ${version} needs Node ${engines?.node}. Change Node, or run: ${install}`)];
  }
  return [ok(`One copy of Cucumber, ${version}.`)];
}

async function satisfies(version: string, range: string): Promise<boolean> {
  const { default: semver } = await import('semver');
  return semver.satisfies(version, range, { includePrerelease: true });
}
