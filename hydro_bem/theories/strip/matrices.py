from hydro_bem.theories import check_theory as check_theory
