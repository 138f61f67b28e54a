import type { Condition, Route } from '#app/contract/rules/rules';
import type { DataSet } from '#app/dicom/data-set';
import { isKeyword, type Keyword, type Tag } from '#app/dicom/dictionary';
import { matchesWildcard } from '#app/dicom/matching';
import { openDicomFile } from '../../base/files/dicom-file';
import { valueTest } from '../../library/key-matching';
import type { Library } from '../../library/library';
import type { Provenance } from '../../library/rule-records';

const pathOf = (attribute: string): (Keyword | Tag)[] =>
  attribute.split('.').map((part) => (isKeyword(part) ? part : parseInt(part, 16)));

function valuesAt(dataSet: DataSet, [first, ...rest]: readonly (Keyword | Tag)[]): string[] {
  if (rest.length > 0) return dataSet.items(first!).flatMap((item) => valuesAt(item, rest));
  return [dataSet.string(first!)];
}

/** A leading `!` negates. Throws for a value that its attribute cannot take, such as a malformed range of dates. */
export function conditionTest({ attribute, value }: Condition): (values: readonly string[]) => boolean {
  const [last, negated] = [pathOf(attribute).at(-1)!, value.startsWith('!')];
  const wanted = value.slice(Number(negated));
  const test =
    typeof last === 'string'
      ? valueTest(last, wanted)
      : (stored: string) =>
          stored
            .split('\\')
            .some((one) => wanted.split('\\').some((pattern) => matchesWildcard(pattern, one)));
  return (values) => values.some(test) !== negated;
}

const tests = new WeakMap<Condition, ReturnType<typeof conditionTest>>();

/** Many rules ask about the same few attributes, so each is decoded once. */
export function judgeOf(dataSet: DataSet): (condition: Condition) => boolean {
  const values = new Map<string, string[]>();
  return (condition) => {
    const { attribute } = condition;
    if (!tests.has(condition)) tests.set(condition, conditionTest(condition));
    if (!values.has(attribute)) values.set(attribute, valuesAt(dataSet, pathOf(attribute)));
    return tests.get(condition)!(values.get(attribute)!);
  };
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
  const meets = judgeOf(file.dataSet);
  return possible.filter(({ conditions }) => conditions.every(meets));
}
