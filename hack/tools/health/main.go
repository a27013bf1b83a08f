// Command health prints what Flux and Argo CD would make of one Kubernetes object.
//
//	health OBJECT.json SCRIPT.lua
//
// The first word is the verdict of kstatus, the library that Flux uses. The second is that of the
// script, run as Argo CD runs it: in gopher-lua, without the standard libraries. Its message follows.
package main

import (
	"fmt"
	"os"

	lua "github.com/yuin/gopher-lua"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/cli-utils/pkg/kstatus/status"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: health OBJECT.json SCRIPT.lua")
		os.Exit(2)
	}
	if err := judge(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func judge(objectFile, scriptFile string) error {
	text, err := os.ReadFile(objectFile)
	if err != nil {
		return err
	}
	object := &unstructured.Unstructured{}
	if err := object.UnmarshalJSON(text); err != nil {
		return err
	}
	flux, err := status.Compute(object)
	if err != nil {
		return err
	}

	state := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer state.Close()
	lua.OpenBase(state)
	state.SetGlobal("obj", toLua(state, object.Object))
	if err := state.DoFile(scriptFile); err != nil {
		return err
	}
	argo, ok := state.Get(-1).(*lua.LTable)
	if !ok {
		return fmt.Errorf("%s returned no table", scriptFile)
	}
	fmt.Println(flux.Status, argo.RawGetString("status"), argo.RawGetString("message"))
	return nil
}

func toLua(state *lua.LState, value any) lua.LValue {
	switch value := value.(type) {
	case map[string]any:
		table := state.NewTable()
		for key, item := range value {
			table.RawSetString(key, toLua(state, item))
		}
		return table
	case []any:
		table := state.NewTable()
		for _, item := range value {
			table.Append(toLua(state, item))
		}
		return table
	case string:
		return lua.LString(value)
	case bool:
		return lua.LBool(value)
	case int64:
		return lua.LNumber(value)
	case float64:
		return lua.LNumber(value)
	default:
		return lua.LNil
	}
}
