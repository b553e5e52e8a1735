import type { core } from 'zod';
import type { KeyPath } from './config.ts';
import { childOf, type Tree } from './tree.ts';

type Definition = core.$ZodTypes['_zod']['def'];

/** Every form that the schema allows for the value at `path`, with wrappers and unions taken apart. */
export function formsAt(schema: core.$ZodType, tree: Tree | undefined, path: KeyPath): Definition[] {
  const forms = formsOf(schema, tree);
  const [key, ...rest] = path;
  if (key === undefined) return forms;
  const child = tree && childOf(tree, key);
  return forms.flatMap((form) => innerSchemas(form, key)).flatMap((inner) => formsAt(inner, child, rest));
}

function formsOf(schema: core.$ZodType, tree: Tree | undefined): Definition[] {
  const definition = (schema as core.$ZodTypes)._zod.def;
  if ('innerType' in definition) return formsOf(definition.innerType, tree);
  switch (definition.type) {
    case 'pipe':
      // z.preprocess has its schema on the far side.
      return formsOf(definition.in._zod.def.type === 'transform' ? definition.out : definition.in, tree);
    case 'intersection':
      return [definition.left, definition.right].flatMap((side) => formsOf(side, tree));
    case 'union': {
      const forms = definition.options.flatMap((option) => formsOf(option, tree));
      const fitting = forms.filter((form) => !isAnotherKind(form, tree));
      return fitting.length > 0 ? fitting : forms;
    }
    case 'lazy':
      return formsOf(definition.getter(), tree);
    default:
      return [definition];
  }
}

/** Whether a fixed key, such as `type: http`, rules this form out. */
function isAnotherKind(form: Definition, tree: Tree | undefined): boolean {
  if (form.type !== 'object' || !tree) return false;
  return Object.entries(form.shape).some(([key, schema]) => {
    const definition = (schema as core.$ZodTypes)._zod.def;
    const child = childOf(tree, key);
    return definition.type === 'literal' && child?.kind === 'scalar' && !definition.values.includes(child.value);
  });
}

function innerSchemas(form: Definition, key: string | number): core.$ZodType[] {
  let inner: core.$ZodType | null | undefined;
  if (typeof key === 'number') {
    if (form.type === 'array') inner = form.element;
    if (form.type === 'tuple') inner = form.items[key] ?? form.rest;
  } else {
    if (form.type === 'record') inner = form.valueType;
    if (form.type === 'object') inner = Object.hasOwn(form.shape, key) ? form.shape[key] : form.catchall;
  }
  return inner ? [inner] : [];
}
