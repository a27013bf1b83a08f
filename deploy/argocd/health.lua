-- Argo CD's health check for all four of Stowage's kinds.
local status = obj.status or {}
if obj.metadata.deletionTimestamp then
  return { status = "Progressing", message = "Being deleted" }
end
if status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "Waiting for Stowage to see this generation" }
end

local paused = { AwaitingApproval = true, Suspended = true }
local conditions = {}
for _, condition in ipairs(status.conditions or {}) do
  conditions[condition.type] = condition
end

local function holds(name)
  return conditions[name] ~= nil and conditions[name].status == "True"
end

if holds("Stalled") then
  return { status = "Degraded", message = conditions.Stalled.message }
end
if conditions.Ready and paused[conditions.Ready.reason] then
  return { status = "Suspended", message = conditions.Ready.message }
end
if holds("Reconciling") then
  return { status = "Progressing", message = conditions.Reconciling.message }
end
return {
  status = holds("Ready") and "Healthy" or "Progressing",
  message = conditions.Ready and conditions.Ready.message or "Waiting for a status",
}
