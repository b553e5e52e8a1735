import protobuf, { type Root, type Type } from 'protobufjs';
import { ALWAYS_LOADED, builtInFile } from './built-in-files.ts';

/** The JSON mapping relies on protobufjs's own declarations of these, so no other copy is ever read. */
export const WELL_KNOWN_FILES = ['any', 'duration', 'empty', 'field_mask', 'struct', 'timestamp', 'wrappers'].map(
  (name) => `google/protobuf/${name}.proto`,
);

export function parseInto(root: Root, text: string): protobuf.IParserResult {
  return protobuf.parse(text, root, { keepCase: true });
}

export function addWellKnownTypes(root: Root): Root {
  for (const file of WELL_KNOWN_FILES) root.addJSON(protobuf.common.get(file)?.nested ?? {});
  return root;
}

/** Returns whether the health service was there already. */
export function addStandardTypes(root: Root): boolean {
  const declaresHealth = findType(root, 'grpc.health.v1.HealthCheckRequest') !== undefined;
  for (const [type, file] of Object.entries(ALWAYS_LOADED)) {
    if (!findType(root, type)) parseInto(root, builtInFile(file) ?? '');
  }
  return declaresHealth;
}

/** By full name only: protobufjs's own look-up also finds a short name in any package. */
export function findType(root: Root, name: string): Type | undefined {
  const found = name
    .split('.')
    .reduce<protobuf.ReflectionObject | null>(
      (parent, part) => (parent instanceof protobuf.Namespace ? (parent.nested?.[part] ?? null) : null),
      root,
    );
  return found instanceof protobuf.Type ? found : undefined;
}

export function* declarationsIn(namespace: protobuf.NamespaceBase): Generator<protobuf.ReflectionObject> {
  for (const each of namespace.nestedArray) {
    yield each;
    if (each instanceof protobuf.Namespace) yield* declarationsIn(each);
  }
}

export function nameOf(declaration: { readonly fullName: string }): string {
  return declaration.fullName.slice(1);
}

export function typeNames(root: Root): string[] {
  return [...declarationsIn(root)].filter((each) => each instanceof protobuf.Type).map(nameOf);
}

/** Makes an Any of an undeclared type read as `{ "@type", "value": base64 }`, where it would spoil the whole message. */
export function keepUnknownAnyAsBytes(root: Root): void {
  const opaque: Type = Object.create(root.lookupType('google.protobuf.BytesValue'), {
    decode: { value: (value: Uint8Array) => ({ value }) },
  });
  const lookUp = root.lookupType.bind(root);
  root.lookupType = (path) =>
    typeof path === 'string' ? (findType(root, path.replace(/^\./, '')) ?? opaque) : lookUp(path);
}
