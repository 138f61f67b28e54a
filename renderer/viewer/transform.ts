export * from '#app/view/transform';
