/** The rules that judge a plan. They share no code with the planner. */
package io.stowage.model.rules;
