import type { Templated } from '../http/path-template.ts';
import type { SpecNode } from './spec-node.ts';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];
const SHARED_FIELDS = ['summary', 'description', 'servers', 'parameters'];
const OPERATION_FIELDS = [
  ...SHARED_FIELDS,
  ...['tags', 'externalDocs', 'operationId', 'requestBody', 'responses', 'callbacks', 'deprecated', 'security'],
];

export interface Operation extends Templated {
  /** Reads like "GET /rides/{id}". */
  readonly title: string;
  /** Its keys under `responses`. */
  readonly statuses: readonly string[];
  readonly node: SpecNode;
  readonly pathItem: SpecNode;
}

export function versionOf(root: SpecNode): '3.0' | '3.1' {
  const written = root.get('openapi');
  const version = String(written.value).match(/^3\.[01](?=\.|$)/)?.[0];
  if (version) return version as '3.0' | '3.1';
  const found = root.get('swagger').exists ? 'Swagger 2' : written.exists ? `"openapi: ${written.value}"` : 'neither';
  throw written.error(`Only OpenAPI 3.0.x and 3.1.x are read, and this is ${found}.`);
}

/** Reads no schema, and so stays cheap for a large document. */
export function operationsIn(root: SpecNode, basePath: string | undefined): Operation[] {
  const operations = root
    .get('paths')
    .fields()
    .flatMap((written) => {
      if (!written.key.startsWith('/')) throw written.error(`The path "${written.key}" must begin with "/".`);
      const pathItem = written.resolved();
      if (pathItem !== written) written.fields(['$ref', 'summary', 'description']);
      const nodes = pathItem.fields([...METHODS, ...SHARED_FIELDS]).filter(({ key }) => METHODS.includes(key));
      return nodes.map((node): Operation => {
        node.fields(OPERATION_FIELDS);
        const method = node.key.toUpperCase();
        const bases = basePath === undefined ? basePaths([node, pathItem, root]) : [basePath];
        const templates = [...new Set(bases.map((base) => base.replace(/\/+$/, '') + written.key))];
        return { method, title: `${method} ${written.key}`, templates, statuses: statusesOf(node), node, pathItem };
      });
    });
  if (operations.length === 0) throw root.get('paths').error('There is no operation under "paths".');
  return operations;
}

function statusesOf(operation: SpecNode): string[] {
  return operation
    .get('responses')
    .fields()
    .map((response) => {
      if (/^([1-5](\d\d|XX|xx)|default)$/.test(response.key)) return response.key;
      throw response.error(`"${response.key}" is no status. Write one like 200, 4XX or default.`);
    });
}

/** The innermost list of servers counts. */
function basePaths(levels: readonly SpecNode[]): string[] {
  const servers = levels.map((level) => level.get('servers').items()).find((list) => list.length > 0);
  return servers?.flatMap(urlsOf).map((url) => url.replace(/^([^/]*\/\/[^/]*|\.(?=\/|$))?\/?/, '/')) ?? [''];
}

function urlsOf(server: SpecNode): string[] {
  let urls = [server.get('url').text()];
  for (const variable of server.get('variables').members()) {
    const choices = [variable.get('default'), ...variable.get('enum').items()].map(({ value }) => String(value));
    urls = urls.flatMap((url) => [...new Set(choices.map((choice) => url.replaceAll(`{${variable.key}}`, choice)))]);
  }
  return urls;
}
