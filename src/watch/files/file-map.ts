import { basename, dirname, resolve, sep } from 'node:path';
import type { ConfigOptions } from '../../config/config.ts';
import { loadConfig } from '../../config/load.ts';
import { locateConfig } from '../../config/locate.ts';
import { cacheDirectory } from '../../files/cache-directory.ts';
import type { SuiteFiles } from '../protocol.ts';
import { GitIgnores } from './git-ignores.ts';
import { type NamedFiles, namedFiles } from './named-files.ts';
import { isWithin, isWithinAny } from './paths.ts';

const FEATURE = /\.feature(\.md)?$/;
export const CODE = /\.[cm]?[jt]sx?$/;
const CONFIGURATION = /\.(ya?ml|env)$|^\.env/;
const PROJECT_FILE = /^(cucumber\.([cm]?[jt]s|json|ya?ml)|package\.json|tsconfig\.json|\.gitignore)$/;
/** Tools' own folders, editors' drafts and backups, and logs. */
const NOISE =
  /^(node_modules|\.git|\.idea|\.vscode|\.DS_Store|__pycache__|4913|\.#.*|#.*#)$|(~|\.sw[a-px]|\.tmp|\.log|___jb_\w+___)$|\.tmp[.-]\w/;

/** What a changed file calls for. With none of these set, it is data that any scenario may read. */
export interface Effect {
  /** A new process, and a new lane. */
  readonly afresh?: boolean;
  /** The support code is loaded anew. */
  readonly isCode?: boolean;
  /** The services and databases that are made from it. */
  readonly changed?: readonly string[];
  /** Its own scenarios run. */
  readonly isFeature?: boolean;
}

/** Which files are watched, and what each one is to the suite. */
export class FileMap {
  /** Why the configuration cannot be read. Until it can, any change is worth a new try. */
  readonly problem: unknown;
  readonly #root = process.cwd();
  readonly #ignores = new GitIgnores();
  readonly #suite: SuiteFiles;
  readonly #named: NamedFiles = { services: [], databases: [], readOnce: [] };
  readonly #configFolder: string;
  readonly #outputs: readonly string[];
  /** Watched whatever git says. */
  readonly #explicit: readonly string[];

  constructor(options: ConfigOptions, suite: SuiteFiles | undefined, earlier?: FileMap) {
    const { env } = process;
    this.#suite = suite ?? { featureFolders: [resolve('features')], supportFolders: [], modules: [] };
    this.#configFolder = earlier
      ? earlier.#configFolder
      : dirname(locateConfig(options.config || env.COLDFRAME_CONFIG || undefined, this.#root));
    this.#outputs = [resolve(env.COLDFRAME_REPORTS_DIR || 'reports'), cacheDirectory(this.#root, env)];
    try {
      this.#named = namedFiles(loadConfig(options));
    } catch (error) {
      this.problem = error;
      if (earlier) this.#named = earlier.#named;
    }
    const { services, databases, readOnce } = this.#named;
    this.#explicit = [
      ...services.flatMap(({ paths, isExplicit }) => (isExplicit ? paths : [])),
      ...databases.flatMap(({ paths }) => paths),
      ...readOnce,
      ...this.#suite.modules,
    ];
  }

  /** The folders and files from which watching starts. A watcher serves for as long as these stay the same. */
  get roots(): string[] {
    const { featureFolders, supportFolders } = this.#suite;
    const folders = [this.#root, this.#configFolder, ...featureFolders, ...supportFolders];
    const all = [...folders, ...this.#named.services.flatMap(({ paths }) => paths), ...this.#explicit];
    const isReached = (path: string): boolean =>
      all.some((other) => other !== path && isWithin(path, other)) && !this.#ignores.has(path);
    return [...new Set(all.filter((path) => !isReached(path)))].sort();
  }

  isWatched(path: string, isFolder?: boolean): boolean {
    if (this.#explicit.some((explicit) => isWithin(explicit, path)) || isWithin(this.#root, path)) return true;
    if (NOISE.test(basename(path)) || isWithinAny(path, this.#outputs)) return false;
    return isWithinAny(path, this.#explicit) || this.#isConfiguration(path) || !this.#ignores.has(path, isFolder);
  }

  /** Undefined when the file is nothing to the suite. */
  effectOf(path: string): Effect | undefined {
    const { featureFolders, supportFolders, modules } = this.#suite;
    const { services, databases } = this.#named;
    if (FEATURE.test(path)) return { isFeature: true };
    if (this.problem || (dirname(path) === this.#root && PROJECT_FILE.test(basename(path)))) return { afresh: true };
    const stores = databases.filter(({ paths }) => isWithinAny(path, paths));
    const isSupport = isWithinAny(path, this.#withoutRoot(supportFolders));
    const isCode = modules.includes(path) || (isSupport && CODE.test(path));
    if (stores.length === 0 && !isCode && this.#isReadOnce(path)) return { afresh: true };
    const isSuites = isSupport || isWithinAny(path, this.#withoutRoot(featureFolders));
    const users = services.filter(
      ({ paths, except, isExplicit }) =>
        !isWithinAny(path, except) &&
        // A service whose folder lies inside the suite's has that folder's files all the same.
        paths.some((folder) => isWithin(path, folder) && (isExplicit || !isSuites || this.#isInSuite(folder))),
    );
    const changed = [...stores, ...users].map(({ name }) => name);
    return isCode || isSuites || changed.length > 0 ? { isCode, changed } : undefined;
  }

  #isReadOnce(path: string): boolean {
    if (this.#isConfiguration(path) || isWithinAny(path, this.#named.readOnce) || path.endsWith('.proto')) return true;
    // An OpenAPI document may be split over the files beside it.
    return /\.(ya?ml|json)$/.test(path) && isWithinAny(path, this.#mockFolders());
  }

  #isConfiguration(path: string): boolean {
    return isWithin(path, this.#configFolder) && CONFIGURATION.test(basename(path)) && !this.#isInService(path);
  }

  /** In a service's own folder under the configuration's, a YAML file is the service's. */
  #isInService(path: string): boolean {
    const folders = this.#named.services.flatMap(({ paths }) => paths);
    return isWithinAny(
      path,
      folders.filter((folder) => folder.startsWith(this.#configFolder + sep)),
    );
  }

  #isInSuite(folder: string): boolean {
    return isWithinAny(folder, this.#withoutRoot([...this.#suite.featureFolders, ...this.#suite.supportFolders]));
  }

  #mockFolders(): string[] {
    const code = this.#named.services.flatMap(({ paths }) => paths).filter((path) => path !== this.#root);
    return this.#withoutRoot(this.#named.readOnce.map(dirname)).filter((folder) => !isWithinAny(folder, code));
  }

  #withoutRoot(folders: readonly string[]): string[] {
    return folders.filter((folder) => !isWithin(this.#root, folder));
  }
}
