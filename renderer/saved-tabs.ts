export async function keepTabs(): Promise<void> {}
