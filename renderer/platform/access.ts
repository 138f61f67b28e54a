import { create } from 'zustand';
import { refusalOf, type Rule } from '#app/contract/access';
import { requests, type RequestName } from '#app/contract/requests';
import type { OwnStanding } from '#app/contract/users';
import { inBrowser } from './in-browser';

export const useStanding = create<OwnStanding>(() => ({ accounts: inBrowser, account: null }));

/** Why this user may not, or empty. The engine decides; this only spares them a refusal. */
export const refusal = (rule: Rule): string =>
  refusalOf(rule, useStanding.getState(), inBrowser ? 'browser' : 'window');

export const may = (name: RequestName): boolean => refusal(requests[name].access) === '';

/** The actions that this user may take here. */
export const permitted = <Action extends { needs?: RequestName }>(actions: Action[]): Action[] =>
  actions.filter(({ needs }) => !needs || may(needs));
