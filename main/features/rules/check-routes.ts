import { RequestError } from '#app/base/errors';
import { Route } from '#app/contract/rules/rules';
import type { Settings } from '#app/contract/settings';
import { conditionTest } from './matching';

/**
 * For routes as they were given, once they have passed their schema. That drops a field which it does not know, and a
 * blank value matches anything, so with either a route would send more than was meant.
 */
export function checkRoutes(given: readonly (Pick<Route, 'name'> & Partial<Route>)[]): void {
  for (const route of given) {
    const unknown = Object.keys(route).find((key) => !Object.hasOwn(Route.shape, key));
    const blank = route.conditions?.find(({ value }) => /^!?[\s\\]*$/.test(value));
    const fault = unknown
      ? `has no field "${unknown}". A route has: ${Object.keys(Route.shape).join(', ')}`
      : blank && `needs a value for ${blank.attribute}`;
    if (fault) throw new RequestError('usage', `The route ${route.name} ${fault}.`);
  }
}

export function checkRuleSettings({ rules }: Settings, given: Record<string, unknown>): void {
  for (const { conditions } of rules.routes) conditions.forEach(conditionTest);
  checkRoutes((given['rules.routes'] ?? []) as Route[]);
}
