import ts from 'typescript';
import { browsersWithout, interfaces, newerApis } from './floor.js';

export interface Use {
  /** MDN's name for it, such as `Array.toSorted` or `Response.json_static`. */
  api: string;
  file: string;
  lackedBy: string[];
}

const OPTIONS: ts.CompilerOptions = {
  allowJs: true,
  strict: true,
  noEmit: true,
  types: [],
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  lib: ['esnext', 'dom', 'dom.iterable', 'dom.asynciterable', 'webworker'].map((name) => `lib.${name}.d.ts`),
};

/** Where a bare name may be found. */
const GLOBAL_SCOPES = ['Window', 'ServiceWorkerGlobalScope', 'WorkerGlobalScope'];

/** TypeScript and MDN name some interfaces differently. */
function mdnName(name: string) {
  if (/^(Ui|I)nt\d+Array$|^Float\d+Array$/.test(name)) return [name, 'TypedArray'];
  return [name.replace(/^Readonly/, '').replace(/^IteratorObject$/, 'Iterator')];
}

function featureAt(api: string) {
  const path = api.split('.');
  const found = interfaces().map((group) =>
    path.reduce((node, name) => (node && Object.hasOwn(node, name) ? node[name] : undefined), group),
  );
  return found.find(Boolean);
}

/** The first of these names that MDN knows, if any. */
const firstKnown = (names: string[]) => names.filter(featureAt).slice(0, 1);

/** Gives MDN's names for the APIs that a piece of syntax uses. */
function createNamer(program: ts.Program) {
  const checker = program.getTypeChecker();
  // Types are slow to work out, so they are asked for only where a name could be one of these.
  const suspects = new Set(newerApis().map((path) => path.at(-1).replace('_static', '')));
  const isBuiltIn = (declaration: ts.Node) => program.isSourceFileDefaultLibrary(declaration.getSourceFile());

  /** The name of the global that an expression stands for, even one that TypeScript does not know. */
  function globalName(node: ts.Node): string | undefined {
    if (ts.isPropertyAccessExpression(node))
      return /^(self|window|globalThis)$/.test(globalName(node.expression)) ? node.name.text : undefined;
    if (!ts.isIdentifier(node)) return undefined;
    const declarations = checker.getSymbolAtLocation(node)?.declarations ?? [];
    const isOwn = (each: ts.Declaration) =>
      !isBuiltIn(each) && !(ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Ambient);
    return declarations.some(isOwn) ? undefined : node.text;
  }

  function membersOf(owner: ts.Node, member: string): string[] {
    if (!suspects.has(member)) return [];
    const global = globalName(owner);
    // MDN marks the static members of the web's interfaces, and not those of JavaScript's.
    if (global && /^[A-Z]/.test(global))
      return firstKnown([`${global}.${member}_static`, `${global}.${member}`]);
    const type = checker.getTypeAtLocation(owner).getNonNullableType();
    return (type.isUnion() ? type.types : [type]).flatMap((each) => {
      const apparent = checker.getApparentType(each);
      const declarations = apparent.getProperty(member)?.declarations?.filter(isBuiltIn) ?? [];
      const declarers = declarations.map(({ parent }) => ts.getNameOfDeclaration(parent)?.getText());
      const own = apparent.symbol?.declarations?.some(isBuiltIn) ? apparent.symbol.name : undefined;
      const owners = [own, ...declarers].filter(Boolean).flatMap(mdnName);
      return firstKnown(owners.map((name) => `${name}.${member}`));
    });
  }

  return (node: ts.Node): string[] => {
    const { parent } = node;
    const isLabel = parent.name === node || parent.propertyName === node || parent.label === node;
    const global = isLabel ? undefined : globalName(node);
    if (global) return firstKnown([global, ...GLOBAL_SCOPES.map((scope) => `${scope}.${global}`)]);
    if (ts.isPropertyAccessExpression(node)) return membersOf(node.expression, node.name.text);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent))
      return membersOf(parent, (node.propertyName ?? node.name).getText());
    if (ts.isForOfStatement(node) && node.awaitModifier)
      return firstKnown([`${checker.getTypeAtLocation(node.expression).symbol?.name}.@@asyncIterator`]);
    const made = ts.isNewExpression(node) && globalName(node.expression);
    return made ? firstKnown([`${made}.${made}`]) : [];
  };
}

/**
 * The uses of APIs that a browser of the floor lacks, in these files and in those that they import. TypeScript says
 * which interface a name belongs to, and MDN's data says since when each browser has it.
 */
export function usesAboveFloor(files: string[]): Use[] {
  const program = ts.createProgram(files, OPTIONS);
  const namesOf = createNamer(program);
  const uses = new Map<string, Use>();

  function visit(node: ts.Node) {
    if (ts.isTypeNode(node) || ts.isInterfaceDeclaration(node)) return;
    for (const api of namesOf(node)) {
      const lackedBy = browsersWithout(featureAt(api));
      const file = node.getSourceFile().fileName;
      if (lackedBy.length) uses.set(`${api} ${file}`, { api, file, lackedBy });
    }
    ts.forEachChild(node, visit);
  }

  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) ts.forEachChild(file, visit);
  return [...uses.values()];
}
