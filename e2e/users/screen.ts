import { expect, typeInto } from '../support/window.ts';
import { passwordOf } from './support.ts';

export async function signIn(page, name, password = passwordOf(name)) {
  await typeInto(page.getByLabel('User name'), name);
  await typeInto(page.getByLabel('Password'), password);
  await page.keyboard.press('Enter');
}

export async function askToSignOut(page) {
  await page.getByRole('button', { name: /Signed in as/ }).click();
  await page.getByRole('menuitem', { name: 'Sign out' }).click();
}

export async function signOut(page) {
  await askToSignOut(page);
  await expect(page.getByRole('heading', { name: 'Sign in to Viewbox' })).toBeVisible();
}
