// These rules are in a layer, because the guide's example replaces the app's own configuration.
export default defineNuxtConfig({
  routeRules: { '/': { prerender: true }, '/about': { prerender: true } },
});
