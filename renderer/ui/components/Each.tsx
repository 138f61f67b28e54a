import type { ComponentType, ReactElement } from 'react';

/** Renders every component of a list that never changes, all with the same props. */
export function Each<Props extends object>({
  of,
  props,
}: {
  of: ComponentType<Props>[];
  props: Props;
}): ReactElement[] {
  return of.map((Component, i) => <Component key={i} {...props} />);
}
