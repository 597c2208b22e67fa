<script setup>
const { data } = await useFetch('/api/never');
</script>

<template>
  <main>
    <h1>Never visited</h1>
    <p>{{ data.version }}</p>
  </main>
</template>
