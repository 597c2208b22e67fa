<script setup>
import { release } from '../release.js';

onMounted(() => document.documentElement.setAttribute('data-ready', ''));
</script>

<template>
  <nav>
    <NuxtLink to="/">Home</NuxtLink>
    <NuxtLink to="/tasks">Tasks</NuxtLink>
    <NuxtLink to="/about">About</NuxtLink>
    <NuxtLink to="/archive">Archive</NuxtLink>
    <NuxtLink to="/never" no-prefetch>Never</NuxtLink>
    <NuxtLink to="/old">Old</NuxtLink>
    <NuxtLink to="/slow">Slow</NuxtLink>
  </nav>
  <p>Code of {{ release }}</p>
  <NuxtPage />
</template>
