import type { Condition, Route } from '#app/contract/rules';
import type { DataSet } from '#app/dicom/data-set';
import { isKeyword, type Keyword, type Tag } from '#app/dicom/dictionary';
import { matchesWildcard } from '#app/dicom/matching';
import { openDicomFile } from '../files/dicom-file';
import { valueTest } from '../library/key-matching';
import type { Library } from '../library/library';
import type { Provenance } from '../library/rule-records';

const keyOf = (part: string): Keyword | Tag => (isKeyword(part) ? part : parseInt(part, 16));

function valuesAt(dataSet: DataSet, [first, ...rest]: readonly (Keyword | Tag)[]): string[] {
  if (rest.length > 0) return dataSet.items(first!).flatMap((item) => valuesAt(item, rest));
  return [dataSet.string(first!)];
}

/** A leading `!` negates. Throws for a value that its attribute cannot take, such as a malformed range of dates. */
export function conditionTest({ attribute, value }: Condition): (dataSet: DataSet) => boolean {
  const path = attribute.split('.').map(keyOf);
  const [last, negated] = [path.at(-1)!, value.startsWith('!')];
  const wanted = value.slice(Number(negated));
  const test =
    typeof last === 'string'
      ? valueTest(last, wanted)
      : (stored: string) =>
          stored
            .split('\\')
            .some((one) => wanted.split('\\').some((pattern) => matchesWildcard(pattern, one)));
  return (dataSet) => valuesAt(dataSet, path).some(test) !== negated;
}

const tests = new WeakMap<Condition, ReturnType<typeof conditionTest>>();

function meets(condition: Condition, dataSet: DataSet): boolean {
  if (!tests.has(condition)) tests.set(condition, conditionTest(condition));
  return tests.get(condition)!(dataSet);
}

export const allows = (titles: readonly string[], title: string): boolean =>
  titles.length === 0 || titles.some((pattern) => matchesWildcard(pattern, title));

/** The routes whose conditions an object meets. Its file is read only if one of them asks about attributes. */
export async function routesMatching(
  library: Library,
  routes: readonly Route[],
  object: Provenance & { instanceUid: string },
): Promise<Route[]> {
  const sopClassUid = library.catalog.classOf(object.instanceUid);
  if (sopClassUid === undefined) return [];
  const possible = routes.filter(
    ({ sources, callingTitles, calledTitles, sopClasses }) =>
      sources.includes(object.via) &&
      allows(callingTitles, object.callingTitle) &&
      allows(calledTitles, object.calledTitle) &&
      (sopClasses.length === 0 || sopClasses.includes(sopClassUid)),
  );
  if (possible.every(({ conditions }) => conditions.length === 0)) return possible;
  using file = await openDicomFile(
    library.store.absolute(library.catalog.instance(object.instanceUid)!.path),
  );
  return possible.filter(({ conditions }) => conditions.every((one) => meets(one, file.dataSet)));
}
