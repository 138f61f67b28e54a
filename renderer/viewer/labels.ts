export * from '#app/view/labels';
